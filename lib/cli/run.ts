/** `node-mpi run`: starts a program under the launcher that matches the library. */
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { launcherArguments, libraryEnvironment } from '../jobs/command.js';
import { dialectOf } from '../jobs/dialects.js';
import { parseHostFile, parseHostList, shareOut, totalSlots, type Host } from '../jobs/hosts.js';
import { escapingNewlines, profiling, together } from '../jobs/rank-tools.js';
import { JOB_VARIABLE, signalRanks } from '../jobs/signals.js';
import { typeScriptArguments } from '../jobs/typescript.js';
import { LAUNCHING } from '../vendors/faults/launching.js';
import { isOneOf } from '../vendors/versions.js';
import { chooseInstallation } from './choose.js';
import { runInForeground } from './foreground.js';
import { debuggerFor, JOB_OPTIONS, JOB_USAGE, parsePositive } from './job-options.js';
import { taggedLines } from './tagged-output.js';
import { UsageError } from './usage.js';

const USAGE = `Usage: node-mpi run [options] PROGRAM [arguments]

Starts a JavaScript or TypeScript program on several ranks, which may outnumber the cores.

  -n, --ranks N         how many ranks (default: one per slot of the hosts, else one per core)
  --hosts A:N,B:N       the hosts to run on, each with its number of slots
  --hostfile FILE       the same from a file: HOST, HOST:N or HOST slots=N on each line
  --tag-output          begin each line of output with its rank
  --trace[=FILE]        write a timeline of the job's MPI calls (default: trace.json)
  --cpu-prof[=FOLDER]   write each rank's CPU profile, as rank-N.cpuprofile
${JOB_USAGE}
  --dry-run             print the command, and don't run it`;

const OPTIONS = {
  ...JOB_OPTIONS,
  hosts: { type: 'string', multiple: true },
  hostfile: { type: 'string' },
  'tag-output': { type: 'boolean' },
  trace: { type: 'string' },
  'cpu-prof': { type: 'string' },
  'dry-run': { type: 'boolean' },
} as const;

/** A bare `--trace` must not take the program for its file, and overwrite it. */
const SPELLINGS = new Map([
  ['--trace', '--trace=trace.json'],
  ['--cpu-prof', '--cpu-prof=.'],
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

function readHosts(lists: readonly string[] | undefined, file: string | undefined): Host[] | null {
  if (lists && file !== undefined) throw new UsageError('give --hosts or --hostfile, not both.');
  try {
    if (lists) return parseHostList(lists.join(','), '--hosts');
    return file === undefined ? null : parseHostFile(readFileSync(file, 'utf8'), file);
  } catch (error) {
    const { message } = error as Error;
    throw new UsageError(error instanceof SyntaxError ? message : `--hostfile: ${message}`);
  }
}

function saveHosts(text: string, isKept: boolean): string {
  const folder = mkdtempSync(join(tmpdir(), 'node-mpi-hosts-'));
  if (!isKept) process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, 'hosts');
  writeFileSync(path, text);
  return path;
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
  const hosts = readHosts(options.hosts, options.hostfile);
  const slots = hosts ? totalSlots(hosts) : availableParallelism();
  const ranks = parsePositive(options.ranks ?? String(slots), '-n');
  const [program] = command;
  checkProgram(program, args.includes('--trace'));
  if (options.trace === '') throw new UsageError('--trace= needs the name of a file.');
  if (options['cpu-prof'] === '') throw new UsageError('--cpu-prof= needs the name of a folder.');
  const inspector = debuggerFor(options, ranks, program);

  const mpi = chooseInstallation(options.mpi);
  const dialect = dialectOf(mpi);
  const isTagged = options['tag-output'] === true;
  const losesLines = LAUNCHING.tagsLoseLines.libraries.some((some) => isOneOf(mpi, some));
  // A printed command runs with nothing behind it that would restore the newlines.
  const isEscaped = isTagged && losesLines && !options['dry-run'];
  const tools = together([
    ...(isEscaped ? [escapingNewlines()] : []),
    ...inspector,
    ...(options['cpu-prof'] ? [profiling(options['cpu-prof'])] : []),
  ]);
  const env = {
    ...libraryEnvironment(mpi),
    ...(options.check && { NODE_MPI_CHECK: '1' }),
    ...(options.trace && { NODE_MPI_TRACE: resolve(options.trace) }),
    ...tools.env,
  };
  const ours = Object.keys({ ...process.env, ...env }).filter((name) => /^NODE_MPI_/.test(name));
  const node = [
    process.execPath,
    ...tools.execArgv,
    ...typeScriptArguments(program),
    ...(options['node-arg'] ?? []),
  ];
  // A printed command still needs its file when this process has gone.
  const toFile = (text: string): string => saveHosts(text, options['dry-run'] === true);
  const flags = [
    ...dialect.exporting(ours),
    ...(hosts ? dialect.placing(shareOut(hosts, ranks), toFile) : []),
    ...(isTagged ? dialect.tagFlags : []),
    ...(options['launcher-arg'] ?? []),
  ];
  const parts = [{ ranks, command: [...node, ...command] }];
  const launcherArgs = launcherArguments(mpi, parts, { launcherArgs: flags });

  if (!options['dry-run']) {
    const filter = isTagged ? () => taggedLines(dialect.tag, isEscaped) : undefined;
    const job = { id: randomUUID(), mpi, ranks, launcherArgs: flags };
    const dies = LAUNCHING.diesOfUserSignal.libraries.some((some) => isOneOf(mpi, some));
    const onSigusr2 = dies ? (): void => signalRanks(job, 'SIGUSR2') : undefined;
    const marked = { ...env, [JOB_VARIABLE]: job.id };
    return runInForeground(mpi.launcher, launcherArgs, marked, { filter, onSigusr2 });
  }
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoted(value)}`);
  console.log([...settings, ...[mpi.launcher, ...launcherArgs].map(quoted)].join(' '));
  return 0;
}
