/** `npm run bench`: times node-mpi beside C and mpi4py. docs/performance.md has the method. */
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  describeOptions,
  file,
  flag,
  integer,
  parseOptions,
  text,
} from '../examples/support/options.js';
import { findInstallations, selectInstallation } from '../lib/jobs/installations.js';
import { root } from '../scripts/addons.js';
import { provideNode } from '../scripts/matrix/targets.js';
import { runScript } from '../scripts/run-program.js';
import { measure, selectRows } from './measure.js';
import { findPython, type Python } from './peers.js';
import { writeResults } from './report/files.js';
import { fullReport } from './report/tables.js';
import { publish } from './report/publish.js';
import type { Results } from './results.js';
import { Site } from './site.js';

const optionalText = (help: string) => ({ ...text(help, ''), fallback: null as string | null });

const OPTIONS = {
  only: optionalText('time only the rows whose name or section matches this regular expression'),
  list: flag('print the names of the rows, and stop'),
  mpi: optionalText('a vendor, a launcher or the directory of an MPI (default: each one found)'),
  node: optionalText('a major version of Node, fetched from npm (default: the running one)'),
  ranks: integer('ranks of a job', 2, { min: 2 }),
  launcher: optionalText('start jobs with this in place of mpiexec, such as srun'),
  launcherArgs: optionalText('more arguments for it, as in --launcher-args="-f hosts -ppn 1"'),
  launches: integer('jobs that each row is timed in', 11),
  rounds: integer('slices of each loop in a job', 8),
  paired: flag("for profiling: time the C loops within the Node job, on that job's arrays"),
  python: file('a Python with mpi4py and NumPy (default: one set up in build/bench)'),
  skipPython: flag('leave mpi4py out'),
  publish: flag('put the results into docs/performance.md'),
  out: file('folder for the results (default: build/bench)'),
};

/** Others may use this share of the processors before the figures are in doubt. */
const TOLERABLE_LOAD = 0.1;
const LOAD_SAMPLE_MS = 300;

async function warnIfBusy(): Promise<void> {
  const idleMs = () => cpus().reduce((sum, { times }) => sum + times.idle, 0);
  const before = idleMs();
  await sleep(LOAD_SAMPLE_MS);
  const load = 1 - (idleMs() - before) / LOAD_SAMPLE_MS / cpus().length;
  if (load > TOLERABLE_LOAD) {
    console.error(`This machine is ${Math.round(100 * load)}% busy, which spoils the figures.`);
  }
}

function usablePython(wanted: string | null): Python | null {
  const python = findPython(wanted);
  if (python === null) {
    console.error(`Skipping mpi4py: ${wanted ?? 'python3'} can't import it and NumPy.`);
  }
  return python;
}

function usableInstallations(wanted: string | null) {
  const found = wanted === null ? findInstallations() : [selectInstallation(wanted)];
  for (const { mpicc, launcher } of found) {
    if (mpicc === null) console.error(`Skipping ${launcher}: there is no mpicc beside it.`);
  }
  const usable = found.filter(({ mpicc }) => mpicc !== null);
  if (usable.length === 0) throw new Error('There is no MPI with a C compiler to compare with.');
  return usable;
}

function usableNode(major: string | null) {
  if (major !== null && !/^\d+$/.test(major)) {
    throw new Error(`--node must be a major version, such as 24, not '${major}'.`);
  }
  const executable = major === null ? process.execPath : provideNode(major);
  const version = execFileSync(executable, ['-p', 'process.versions.node'], { encoding: 'utf8' });
  return { executable, version: version.trim() };
}

await runScript('bench', async () => {
  const args = process.argv.slice(2);
  if (args.includes('--help')) {
    console.log(`Usage: npm run bench -- [options]\n\n${describeOptions(OPTIONS)}`);
    return;
  }
  const options = parseOptions(OPTIONS, args);
  const { ranks, launcher, list, paired } = options;
  const only = new RegExp(options.only ?? '', 'i');
  const launcherArgs = options.launcherArgs?.trim().split(/\s+/) ?? [];
  if (launcher !== null && options.mpi === null) {
    throw new Error('--launcher needs --mpi, to say which library it starts.');
  }
  const installations = usableInstallations(options.mpi);
  const python = list || options.skipPython ? null : usablePython(options.python);
  const node = usableNode(options.node);
  const sites = installations.map(
    (mpi) => new Site(mpi, { ranks, launcher, launcherArgs, python, node, paired }),
  );

  const selection = selectRows(sites, only);
  if (selection.length === 0) throw new Error(`No row matches ${only.source}. See --list.`);
  if (list) {
    const names = selection.flatMap(({ rows }) => rows.map(({ name }) => name));
    console.log([...new Set(names)].join('\n'));
    return;
  }

  const folder = options.out ?? join(root, 'build/bench');
  // Made now, so that a bad path doesn't cost a whole run.
  mkdirSync(folder, { recursive: true });
  await warnIfBusy();
  const results: Results = {
    conditions: {
      processor: cpus()[0].model.trim(),
      cores: availableParallelism(),
      ranks,
      launcherArgs,
      paired,
    },
    python: python?.versions ?? null,
    results: await measure(selection, options),
  };
  writeResults(folder, results);
  console.log(`${fullReport(results)}\nThe results are in ${folder}.`);
  if (options.publish) await publish(results);
});
