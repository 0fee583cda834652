/** Builds the C programs and finds mpi4py. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Installation } from '../lib/jobs/installations.js';
import { nodePrefix, root } from '../scripts/addons.js';

const SOURCES = join(root, 'bench/c');
const OUTPUT = join(root, 'build/bench');
const LOOPS = ['slice.c', 'loops.c', 'arrays.c', 'placement.c'];
const SHARED = ['-shared', '-fPIC'];

/** The compiler's arguments for each file that is built. */
const RECIPES = {
  loops: () => ['main.c', ...LOOPS, '-lm'],
  'loops.so': () => [...SHARED, ...LOOPS],
  'loops.node': () => [...SHARED, `-I${nodePrefix()}/include/node`, 'addon.c', ...LOOPS],
  pending: () => ['pending.c'],
  solver: () => ['solver.c', '-lm'],
  'solver-native': () => ['-O3', '-march=native', 'solver.c', '-lm'],
  startup: () => ['-DWITH_MPI', 'startup.c'],
};

/** Those that must not even be linked to MPI. */
const PLAIN_RECIPES = {
  'startup-bare': () => ['startup.c'],
  stopwatch: () => ['stopwatch.c'],
  'stubs.so': () => [...SHARED, 'stubs.c'],
};

export type CProgram = keyof typeof RECIPES | keyof typeof PLAIN_RECIPES;

function folderOf({ vendor, version, launcher, mpicc }: Installation): string {
  // One launcher may serve two ABIs, each with its own compiler.
  const place = createHash('sha256').update(`${launcher} ${mpicc}`).digest('hex').slice(0, 8);
  const folder = join(OUTPUT, `${vendor}-${version}-${place}`);
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** The path of a C program for `mpi`, built unless it is up to date: with `-O2`, by default. */
export function buildC(mpi: Installation, program: CProgram): string {
  const path = join(folderOf(mpi), program);
  const changed = readdirSync(SOURCES).map((name) => statSync(join(SOURCES, name)).mtimeMs);
  if (existsSync(path) && statSync(path).mtimeMs > Math.max(...changed)) return path;

  const compiler = program in PLAIN_RECIPES ? (process.env.CC ?? 'cc') : mpi.mpicc;
  if (compiler === null) throw new Error(`There is no mpicc beside ${mpi.launcher}.`);
  // gcc takes MPICH's MPI_STATUSES_IGNORE for an array that is too short.
  const flags = ['-O2', '-Wall', '-Wextra', '-Wno-stringop-overflow', '-o', path];
  const recipe = { ...RECIPES, ...PLAIN_RECIPES }[program]();
  execFileSync(compiler, [...flags, ...recipe], { cwd: SOURCES, stdio: 'inherit' });
  return path;
}

export interface Python {
  interpreter: string;
  versions: string;
}

function inspectPython(interpreter: string): Python | null {
  const script = [
    'import platform, mpi4py, numpy',
    'print(f"mpi4py {mpi4py.__version__}, NumPy {numpy.__version__}", end="")',
    'print(", Python", platform.python_version())',
  ].join('\n');
  const { status, stdout } = spawnSync(interpreter, ['-c', script], { encoding: 'utf8' });
  return status === 0 ? { interpreter, versions: stdout.trim() } : null;
}

/**
 * The Python at `wanted`, or else one of the benchmark's own, into which mpi4py and NumPy are
 * installed on first use. Null if that fails.
 */
export function findPython(wanted: string | null): Python | null {
  if (wanted !== null) return inspectPython(wanted);
  const home = join(OUTPUT, 'python');
  const interpreter = join(home, 'bin/python');
  const installed = inspectPython(interpreter);
  if (installed) return installed;

  console.error(`Installing mpi4py and NumPy from PyPI into ${home}`);
  const requirements = join(root, 'bench/python/requirements.txt');
  spawnSync('python3', ['-m', 'venv', home], { stdio: 'inherit' });
  spawnSync(interpreter, ['-m', 'pip', 'install', '-q', '-r', requirements], { stdio: 'inherit' });
  // It is compiled against FFTW. Without it, only the transposes have no figure for Python.
  spawnSync(interpreter, ['-m', 'pip', 'install', '-q', 'mpi4py-fft'], { stdio: 'ignore' });
  return inspectPython(interpreter);
}

/** The start of a command that runs Python with mpi4py on the library of `mpi`. */
export function pythonCommand(mpi: Installation, { interpreter }: Python): string[] {
  const folder = folderOf(mpi);
  if (mpi.library !== null) {
    // mpi4py's wheels ask for the upstream name, which Debian's MPICH doesn't have.
    const link = join(folder, mpi.abi === 'mpich' ? 'libmpi.so.12' : 'libmpi.so.40');
    rmSync(link, { force: true });
    symlinkSync(mpi.library, link);
  }
  const libraryPath = [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(':');
  return [
    'env',
    `LD_LIBRARY_PATH=${libraryPath}`,
    `MPI4PY_MPIABI=${mpi.abi}`,
    // As node-mpi does. mpi4py's default, MPI_THREAD_MULTIPLE, would slow its small messages.
    'MPI4PY_RC_THREAD_LEVEL=funneled',
    'OPENBLAS_NUM_THREADS=1',
    'PYTHONDONTWRITEBYTECODE=1',
    interpreter,
  ];
}
