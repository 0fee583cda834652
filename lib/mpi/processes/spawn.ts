/** Starting more processes from a running job. */
import { delimiter, resolve } from 'node:path';
import { native } from '../../core/addon.js';
import { checkInteger, checkList, checkOptions, POSITIVE_INT } from '../../core/arguments.js';
import { infoFrom, infoList, type Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { context, enter, fail, failType, MpiError, type ErrorCode } from '../../errors/errors.js';
import { isExecutable } from '../../loader/files.js';
import { requireFunction } from '../../vendors/functions.js';
import { openBlocking } from '../collectives/common.js';
import { adoptComm } from '../communicators/adopt.js';
import type { InfoOptions } from '../communicators/constructors.js';
import type { Intercomm } from '../communicators/intercomm.js';
import { Intracomm } from '../communicators/intracomm.js';
import { checkRoot } from '../communicators/ranks.js';
import { checkName, checkText } from './text.js';

declare module '../../core/addon.js' {
  interface Addon {
    commSpawn(
      comm: number,
      command: string,
      args: string[],
      maxprocs: number,
      info: string[],
      root: number,
      codes: Int32Array | null,
    ): number;
    commSpawnMultiple(
      comm: number,
      commands: string[],
      args: string[][],
      maxprocs: number[],
      info: string[][],
      root: number,
      codes: Int32Array | null,
    ): number;
    commGetParent(): number | null;
  }
}

/** One program of `spawnMultiple`. */
export interface SpawnCommand {
  /** An executable: `process.execPath` for Node. */
  readonly command: string;
  readonly args?: readonly string[] | null;
  /** How many processes run it. */
  readonly maxprocs: number;
  /** Hints such as `host` and `wdir`. */
  readonly info?: Info;
}

export interface SpawnOptions extends InfoOptions {
  /**
   * An array that is given an entry for each process asked for, also if the call throws: `null` if
   * it was started, and else the error's class. Every rank passes one, or none does.
   */
  readonly errcodes?: (ErrorCode | null)[];
}

interface Program {
  readonly command: string;
  readonly args: string[];
  readonly maxprocs: number;
  readonly info: string[];
}

const PATH_MAX = 4095;

/** What the ranks other than the root pass to MPI, whatever they were given. */
const IGNORED: Program = { command: '', args: [], maxprocs: 1, info: [] };

/** A launcher may wait for ever for a process that it could not start. */
function obstacleTo({ command, info }: Program): string | null {
  const { wdir = '.', ...others } = infoFrom(info);
  // Any other hint may name another machine or folder.
  if (Object.keys(others).length > 0) return null;
  const folders = command.includes('/') ? [] : (process.env['PATH']?.split(delimiter) ?? []);
  if (['.', wdir, ...folders].some((folder) => isExecutable(resolve(folder, command)))) return null;
  const hint = /\.[cm]?[jt]s$/.test(command) ? ' Pass process.execPath, and this in args.' : '';
  return `there is no executable '${command}'.${hint}`;
}

/** `prefix` leads each property's name in a message. */
function checkProgram(
  { command, args, maxprocs, info }: { [Key in keyof SpawnCommand]?: unknown },
  prefix: string,
): Program {
  return {
    command: checkName(command, `${prefix}command`, 'MPI_ERR_ARG', PATH_MAX),
    args: checkList(args ?? [], `${prefix}args`, (arg, name) => checkText(arg, name)),
    maxprocs: checkInteger(maxprocs, `${prefix}maxprocs`, POSITIVE_INT),
    info: infoList(info as Info | undefined),
  };
}

function checkPrograms(commands: unknown): Program[] {
  const programs = checkList(commands, 'commands', (entry, name) => {
    if (typeof entry !== 'object' || entry === null) failType(name, 'an object', entry);
    const known = ['command', 'args', 'maxprocs', 'info'] as const;
    return checkProgram(checkOptions(entry as SpawnCommand, known), `${name}.`);
  });
  if (programs.length === 0) fail('MPI_ERR_ARG', 'commands is empty.');
  return programs;
}

/** The most processes whose codes can be asked for. */
const MOST_CODES = 2 ** 24;

type Launch = (programs: Program[], codes: Int32Array | null) => number;

/** `programs` is null off the root. */
function spawnAll(
  comm: Intracomm,
  programs: Program[] | null,
  root: number,
  errcodes: SpawnOptions['errcodes'],
  launch: Launch,
): Intercomm {
  const missing = programs?.map(obstacleTo).find((text) => text !== null);
  if (errcodes === undefined) {
    if (missing) fail('MPI_ERR_SPAWN', missing);
    return adoptComm<Intercomm>(launch(programs ?? [IGNORED], null), comm);
  }
  if (!Array.isArray(errcodes)) failType('errcodes', 'an array', errcodes);
  const { call } = context;
  // Libraries write the codes on every rank, and only the root knows how many there are.
  const total = programs?.reduce((sum, { maxprocs }) => sum + maxprocs, 0) ?? 0;
  const [maxprocs, isDoomed] = comm.bcast(Float64Array.of(total, missing ? 1 : 0), root);
  comm.open(call);
  checkInteger(maxprocs, 'the number of processes', { ...POSITIVE_INT, max: MOST_CODES });
  const codes = new Int32Array(maxprocs);
  let otherwise: ErrorCode | null = null;
  try {
    if (isDoomed) fail('MPI_ERR_SPAWN', missing ?? 'the root did not find an executable.');
    return adoptComm<Intercomm>(launch(programs ?? [{ ...IGNORED, maxprocs }], codes), comm);
  } catch (error) {
    otherwise = error instanceof MpiError ? error.code : 'MPI_ERR_SPAWN';
    throw error;
  } finally {
    // A call that has failed has left no process to talk to, whatever the library has written.
    errcodes.length = 0;
    for (const code of codes) errcodes.push(code > 0 ? native.describeError(code)[0] : otherwise);
  }
}

class Spawning {
  /**
   * Starts `maxprocs` processes, which form a world of their own, and returns when they have all
   * called `init()`. Every argument but `root` matters only at the root. `MPI_Comm_spawn`
   */
  spawn(
    this: Intracomm,
    command: string | null,
    args: readonly string[] | null,
    maxprocs: number | null,
    root = 0,
    options: SpawnOptions = {},
  ): Intercomm {
    openBlocking(this, 'spawn');
    requireFunction('MPI_Comm_spawn');
    const { info, errcodes } = checkOptions(options, ['info', 'errcodes']);
    const isRoot = checkRoot(this, root) === this.shape.rank;
    const programs = isRoot ? [checkProgram({ command, args, maxprocs, info }, '')] : null;
    return spawnAll(this, programs, root, errcodes, ([own], codes) =>
      native.commSpawn(this.id, own.command, own.args, own.maxprocs, own.info, root, codes),
    );
  }

  /** As `spawn`, for several programs in one world, ranked in this order. `MPI_Comm_spawn_multiple` */
  spawnMultiple(
    this: Intracomm,
    commands: readonly SpawnCommand[] | null,
    root = 0,
    options: Pick<SpawnOptions, 'errcodes'> = {},
  ): Intercomm {
    openBlocking(this, 'spawnMultiple');
    requireFunction('MPI_Comm_spawn_multiple');
    const { errcodes } = checkOptions(options, ['errcodes']);
    const isRoot = checkRoot(this, root) === this.shape.rank;
    const given = isRoot ? checkPrograms(commands) : null;
    return spawnAll(this, given, root, errcodes, (programs, codes) =>
      native.commSpawnMultiple(
        this.id,
        programs.map(({ command }) => command),
        programs.map(({ args }) => args),
        programs.map(({ maxprocs }) => maxprocs),
        programs.map(({ info }) => info),
        root,
        codes,
      ),
    );
  }
}

declare module '../communicators/intracomm.js' {
  interface Intracomm extends Spawning {}
}

addMethods(Intracomm, Spawning);

let parent: Intercomm | null | undefined;

/**
 * The communicator to the processes that spawned this one; `null` if none did, or once it has been
 * freed or disconnected. `MPI_Comm_get_parent`
 */
export function getParent(): Intercomm | null {
  enter('getParent');
  if (parent === undefined) {
    parent = adoptComm<Intercomm>(native.commGetParent(), null);
    parent?.onFree(() => (parent = null));
  }
  return parent;
}
