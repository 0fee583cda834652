/** `node-mpi run`: starts a program under the launcher that matches the library. */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { launcherArguments, libraryEnvironment } from '../jobs/command.js';
import { chooseInstallation } from './choose.js';
import { runInForeground } from './foreground.js';
import { UsageError } from './usage.js';

const USAGE = `Usage: node-mpi run [options] PROGRAM [arguments]

Starts a JavaScript or TypeScript program on several ranks, which may outnumber the cores.

  -n, --ranks N         how many ranks (default: one per core)
  --mpi WHICH           mpich, openmpi, intel, a launcher, or the folder of an MPI
  --check               report deadlocks and mismatched calls
  --trace[=FILE]        write a timeline of the job's MPI calls (default: trace.json)
  --launcher-arg=ARG    an argument for the launcher; may be repeated
  --node-arg=ARG        an argument for Node; may be repeated
  --dry-run             print the command, and don't run it`;

const OPTIONS = {
  ranks: { type: 'string', short: 'n' },
  mpi: { type: 'string' },
  check: { type: 'boolean' },
  trace: { type: 'string' },
  'launcher-arg': { type: 'string', multiple: true },
  'node-arg': { type: 'string', multiple: true },
  'dry-run': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** A bare `--trace` must not take the program for its file, and overwrite it. */
const SPELLINGS = new Map([
  ['--trace', '--trace=trace.json'],
  ['-np', '-n'],
]);

/** Options end at the program: what follows it is the program's own, and is left as it is. */
function parseCommandLine(given: readonly string[]) {
  const args = given.map((arg) => SPELLINGS.get(arg) ?? arg);
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const end = tokens.find(({ kind }) => kind === 'positional')?.index ?? args.length;
  const { values } = parseArgs({ args: args.slice(0, end), options: OPTIONS });
  return { options: values, command: given.slice(end) };
}

function parseRanks(text = String(availableParallelism())): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new UsageError(`-n must be a positive integer, not '${text}'.`);
}

/** tsx as a hook in the rank's own process: as a wrapper it would lose the launcher's socket. */
function typeScriptArguments(program: string): string[] {
  if (!/\.([cm]?ts|tsx)$/.test(program)) return [];
  return ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];
}

function checkProgram(program: string | undefined, afterBareTrace: boolean): asserts program {
  if (program === undefined) throw new UsageError(`run needs a program.\n\n${USAGE}`);
  if (afterBareTrace && program.endsWith('.json')) {
    throw new UsageError(`write the trace's file as --trace=${program}.`);
  }
  if (statSync(program, { throwIfNoEntry: false }) === undefined) {
    const hint = program === 'node' ? " Leave out 'node': name only the program." : '';
    throw new UsageError(`there is no program '${program}'.${hint}`);
  }
}

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export async function run(args: readonly string[]): Promise<number> {
  const { options, command } = parseCommandLine(args);
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const ranks = parseRanks(options.ranks);
  const [program] = command;
  checkProgram(program, args.includes('--trace'));
  if (options.trace === '') throw new UsageError('--trace= needs the name of a file.');

  const mpi = chooseInstallation(options.mpi);
  const env = {
    ...libraryEnvironment(mpi),
    ...(options.check && { NODE_MPI_CHECK: '1' }),
    ...(options.trace && { NODE_MPI_TRACE: resolve(options.trace) }),
  };
  // Open MPI gives ranks on other hosts only the variables that it is told to.
  const exported = Object.keys({ ...process.env, ...env })
    .filter((name) => mpi.vendor === 'openmpi' && name.startsWith('NODE_MPI_'))
    .flatMap((name) => ['-x', name]);
  const node = [process.execPath, ...typeScriptArguments(program), ...(options['node-arg'] ?? [])];
  const launcherArgs = launcherArguments(mpi, [{ ranks, command: [...node, ...command] }], {
    launcherArgs: [...exported, ...(options['launcher-arg'] ?? [])],
  });

  if (!options['dry-run']) return runInForeground(mpi.launcher, launcherArgs, env);
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoted(value)}`);
  console.log([...settings, ...[mpi.launcher, ...launcherArgs].map(quoted)].join(' '));
  return 0;
}
