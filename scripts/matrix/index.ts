// Runs the tests on each pair of an MPI and a Node, all with the same addons.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  openSync,
  closeSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { selectInstallation, type Installation } from '../../lib/jobs/installations.js';
import { runCommands } from '../../test/support/jobs.js';
import { root } from '../addons.js';
import { findToolchains } from '../find-mpi.js';
import { run, runScript } from '../run-program.js';
import { recordRow } from './table.js';
import { MPIS, NODES, provideNode } from './targets.js';

const USAGE = `Usage: npm run matrix -- [options] [test filters]

Runs the tests on each pair of an MPI and a Node, and records the results in docs/support.md.
A run with test filters of its own is not recorded.

  --mpi LIST    some of ${Object.keys(MPIS).join(',')}
                (the emulated ones only if they are named)
  --node LIST   some of ${NODES.join(',')}
  --quick       only the quick set of tests`;

/** docs/support.md describes this set. */
const QUICK_TESTS = ['point-to-point', 'collectives', 'datatypes', 'awaiting'].map(
  (name) => `test/mpi/${name}/`,
);
const QUICK_RANKS = { TEST_RANKS: '2' };
const OUTPUT = join(root, 'build/matrix');

interface Selection {
  filters: string[];
  env: Record<string, string>;
}

interface VitestReport {
  numPassedTests: number;
  numFailedTests: number;
  numPendingTests: number;
  testResults: { name: string; assertionResults: { fullName: string; status: string }[] }[];
}

function choose(option: string, list: string | undefined, known: string[]): string[] {
  const chosen = list?.split(',') ?? known.filter((name) => !name.startsWith('qemu-'));
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown === undefined) return chosen;
  throw new Error(`--${option} takes some of ${known.join(',')}, not "${unknown}".`);
}

/** Tells a library that can't run on this machine at all from one that node-mpi fails on. */
async function runsInC(mpi: Installation): Promise<boolean> {
  // Only its own ABI's header is at hand, and its other library tells the same.
  const own = mpi.addon === 'standard' ? selectInstallation(mpi.launcher) : mpi;
  // Intel's run-time package has no headers, and any of the same ABI will do.
  const toolchain = findToolchains().find(({ abi }) => abi === mpi.abi);
  if (!toolchain) throw new Error(`there is no addon for ${mpi.launcher}: install ${mpi.abi}.`);
  const library = own.library ?? toolchain.library;
  const program = join(OUTPUT, 'identify');
  const flags = [...toolchain.includes.map((dir) => `-I${dir}`), `-Wl,-rpath,${dirname(library)}`];
  run(['cc', 'test/testing/identify.c', library, ...flags, '-o', program]);
  const { stdout } = await runCommands(mpi, [{ ranks: 2, command: [program] }]);
  return stdout.startsWith('2 ranks');
}

/** A skipped test's name has the library's vendor and version, and the reason. */
function listSkipped({ testResults }: VitestReport): string {
  return testResults
    .flatMap(({ name, assertionResults }) =>
      assertionResults
        .filter(({ status }) => status !== 'passed' && status !== 'failed')
        .map(({ fullName }) => `${relative(root, name)}: ${fullName}\n`),
    )
    .join('');
}

function runTests(
  name: string,
  node: string,
  { filters, env }: Selection,
): { passed: boolean; summary: string } {
  const [report, logFile] = ['json', 'log'].map((type) => join(OUTPUT, `${name}.${type}`));
  rmSync(report, { force: true });
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile=${report}`];
  const log = openSync(logFile, 'w');
  const { status } = spawnSync(
    node,
    ['node_modules/vitest/vitest.mjs', 'run', ...reporters, ...filters],
    {
      cwd: root,
      stdio: ['ignore', log, log],
      env: {
        ...process.env,
        ...env,
        NO_COLOR: '1',
        PATH: dirname(node) + delimiter + process.env.PATH,
      },
    },
  );
  closeSync(log);
  if (status !== 0) console.error(`See ${relative('.', logFile)}`);
  if (!existsSync(report)) return { passed: false, summary: 'the tests did not start' };

  const counts = JSON.parse(readFileSync(report, 'utf8')) as VitestReport;
  writeFileSync(join(OUTPUT, `${name}.skipped.txt`), listSkipped(counts));
  const parts = [`${counts.numPassedTests} passed`];
  // A quick run skips the other rank counts, which says nothing about the library.
  if (counts.numPendingTests > 0 && !env.TEST_RANKS)
    parts.push(`${counts.numPendingTests} skipped`);
  if (status !== 0) parts.push(`**${counts.numFailedTests || 'the run'} failed**`);
  return { passed: status === 0, summary: parts.join(', ') };
}

await runScript('matrix', async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      mpi: { type: 'string' },
      node: { type: 'string' },
      quick: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return console.log(USAGE);
  const names = choose('mpi', values.mpi, Object.keys(MPIS));
  const nodes = choose('node', values.node, NODES).map(provideNode);
  const selection = values.quick
    ? { filters: [...QUICK_TESTS, ...positionals], env: QUICK_RANKS }
    : { filters: positionals, env: {} };
  mkdirSync(OUTPUT, { recursive: true });

  for (const name of names) {
    const { mpi, env } = await MPIS[name]();
    const usable = await runsInC(mpi);
    for (const node of nodes) {
      const version = execFileSync(node, ['-p', 'process.versions.node'], {
        encoding: 'utf8',
      }).trim();
      const { passed, summary } = usable
        ? runTests(`${name}-node-${parseInt(version)}`, node, {
            ...selection,
            env: { ...selection.env, ...env(version) },
          })
        : { passed: true, summary: 'not run: a C program fails on this machine too' };
      console.log(`${name} ${mpi.version}, Node ${version}: ${summary}`);
      if (!passed) process.exitCode = 1;
      if (positionals.length > 0) continue;
      await recordRow([name, mpi.version, version, values.quick ? 'quick' : 'all', summary]);
    }
  }
});
