/** `node-mpi doctor`: what is installed, whether it fits together, and what to do if not. */
import { accessSync, constants, realpathSync, statfsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Installation } from '../jobs/installations.js';
import { findAddon } from '../loader/addons.js';
import { findLibraries } from '../loader/libraries.js';
import { runJob } from '../testing/job.js';
import { hasAddon, knownInstallations, requestedInstallation } from './choose.js';
import { packageRoot, packageVersion } from './package.js';

const USAGE = `Usage: node-mpi doctor [--mpi WHICH]

Checks the addons, shared memory and each MPI found, then runs a two-rank job on each.
The exit code is 1 if there is a fault.

  --mpi WHICH   only this one: mpich, openmpi, intel, a launcher, or the folder of an MPI`;

interface Finding {
  readonly level: 'ok' | 'note' | 'warning' | 'FAULT';
  readonly text: string;
  readonly remedy?: string;
}

const MIB = 2 ** 20;
/** MPI maps tens of MiB a rank, and a rank that touches more than is there dies of SIGBUS. */
const AMPLE_SHARED_MEMORY = 256 * MIB;
const JOB_TIMEOUT_MS = 60_000;
const ERROR_LINES = 12;
const BUILD_REMEDY =
  "Install the MPI's headers (libmpich-dev or libopenmpi-dev) and g++, then: npx node-mpi build";

const TWO_RANK_PROGRAM = [
  'const { init, library, SUM } = require(process.argv[1]);',
  'const world = init();',
  'const sum = world.allreduce(world.rank + 1, SUM);',
  "if (world.rank === 0) console.log('sum ' + sum + ' on ' + library().path);",
].join(' ');

function* checkAddons(): Generator<Finding> {
  for (const name of ['loader', 'mpich', 'openmpi', 'standard'] as const) {
    const path = findAddon(name);
    if (path !== null) yield { level: 'ok', text: path };
    else if (name !== 'loader') yield { level: 'note', text: `no addon for the ${name} ABI` };
    else yield { level: 'FAULT', text: 'no loader.node', remedy: BUILD_REMEDY };
  }
}

function checkSharedMemory(): Finding {
  const remedy = 'Give /dev/shm more room. In Docker: docker run --shm-size=1g';
  try {
    accessSync('/dev/shm', constants.W_OK);
  } catch {
    return {
      level: 'FAULT',
      text: '/dev/shm is missing or read-only',
      remedy: 'Mount a tmpfs there.',
    };
  }
  const { bavail, bsize } = statfsSync('/dev/shm');
  const text = `/dev/shm has ${Math.floor((bavail * bsize) / MIB)} MiB free`;
  return bavail * bsize < AMPLE_SHARED_MEMORY
    ? { level: 'warning', text, remedy }
    : { level: 'ok', text };
}

function* checkLibraries(installations: readonly Installation[]): Generator<Finding> {
  const paired = installations.flatMap(({ library }) => library ?? []);
  const others = [...findLibraries(null, null)].map(({ library }) => library).filter(isAbsolute);
  const seen = new Set<string>();
  for (const library of [...paired, ...others]) {
    if (seen.has(realpathSync(library))) continue;
    seen.add(realpathSync(library));
    yield paired.includes(library)
      ? { level: 'ok', text: library }
      : { level: 'note', text: `${library}, whose launcher was not checked` };
  }
  if (installations.length > 0) return;
  yield {
    level: 'FAULT',
    text: 'no launcher (mpiexec) of MPICH, Open MPI or Intel MPI is on the PATH',
    remedy:
      "Install one (on Debian: apt install mpich), or load your cluster's MPI module. " +
      'Without root: npx node-mpi install-mpi',
  };
}

async function checkJob(mpi: Installation): Promise<Finding> {
  if (!hasAddon(mpi)) {
    return { level: 'FAULT', text: `it needs the ${mpi.addon} addon`, remedy: BUILD_REMEDY };
  }
  const command = [
    process.execPath,
    '-e',
    TWO_RANK_PROGRAM,
    join(packageRoot, 'dist/lib/index.js'),
  ];
  const job = await runJob(mpi, [{ ranks: 2, command }], { timeout: JOB_TIMEOUT_MS });
  const library = /^sum 3 on (.*)$/m.exec(job.stdout)?.[1];
  if (job.code === 0 && library !== undefined) {
    return { level: 'ok', text: `a two-rank job ran on ${library}` };
  }
  const ending = job.timedOut ? 'hung' : `failed with exit code ${job.code}`;
  const output = new Set((job.stderr + job.stdout).split('\n').filter((line) => line.trim()));
  return {
    level: 'FAULT',
    text: [`a two-rank job ${ending}`, ...[...output].slice(0, ERROR_LINES)].join('\n'),
    remedy: job.timedOut
      ? "Check that this host's name resolves, and that no firewall or VPN blocks its ports."
      : `Follow the message above. If "${mpi.launcher} -n 2 hostname" fails too, mend the MPI.`,
  };
}

/** Prints a section, and tells whether it is free of faults. */
function report(title: string, findings: readonly Finding[]): boolean {
  const margin = `\n${' '.repeat(11)}`;
  console.log(`\n${title}`);
  for (const { level, text, remedy } of findings) {
    const lines = remedy === undefined ? text : `${text}\nRemedy: ${remedy}`;
    console.log(`  ${level.padEnd(9)}${lines.replaceAll('\n', margin)}`);
  }
  return findings.every(({ level }) => level !== 'FAULT');
}

export async function doctor(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: { mpi: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }

  console.log(`node-mpi ${packageVersion()}, Node ${process.versions.node}, ${process.arch}`);
  const requested = requestedInstallation(values.mpi);
  const installations = requested === null ? knownInstallations() : [requested];
  const healthy = [
    report('Addons', [...checkAddons()]),
    report('Shared memory', [checkSharedMemory()]),
    report('Libraries', [...checkLibraries(installations)]),
  ];
  const preferred = values.mpi === undefined ? installations.find(hasAddon) : undefined;
  for (const mpi of installations) {
    const role = mpi === preferred ? ' (what node-mpi run uses)' : '';
    const title = `${mpi.vendor} ${mpi.version}: ${mpi.launcher}${role}`;
    healthy.push(report(title, [await checkJob(mpi)]));
  }
  return healthy.includes(false) ? 1 : 0;
}
