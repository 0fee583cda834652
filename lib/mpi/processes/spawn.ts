/** Starting more processes from a running job. */
import { delimiter, resolve } from 'node:path';
import { native } from '../../core/addon.js';
import { checkInteger, checkList, checkOptions, POSITIVE_INT } from '../../core/arguments.js';
import { infoFrom, infoList, type Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail, failType } from '../../errors/errors.js';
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
    ): number;
    commSpawnMultiple(
      comm: number,
      commands: string[],
      args: string[][],
      maxprocs: number[],
      info: string[][],
      root: number,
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
function checkStartable({ command, info }: Program): void {
  const { wdir = '.', ...others } = infoFrom(info);
  // Any other hint may name another machine or folder.
  if (Object.keys(others).length > 0) return;
  const folders = command.includes('/') ? [] : (process.env['PATH']?.split(delimiter) ?? []);
  if (['.', wdir, ...folders].some((folder) => isExecutable(resolve(folder, command)))) return;
  const hint = /\.[cm]?[jt]s$/.test(command) ? ' Pass process.execPath, and this in args.' : '';
  fail('MPI_ERR_SPAWN', `there is no executable '${command}'.${hint}`);
}

/** `prefix` leads each property's name in a message. */
function checkProgram(
  { command, args, maxprocs, info }: { [Key in keyof SpawnCommand]?: unknown },
  prefix: string,
): Program {
  const program = {
    command: checkName(command, `${prefix}command`, 'MPI_ERR_ARG', PATH_MAX),
    args: checkList(args ?? [], `${prefix}args`, (arg, name) => checkText(arg, name)),
    maxprocs: checkInteger(maxprocs, `${prefix}maxprocs`, POSITIVE_INT),
    info: infoList(info as Info | undefined),
  };
  checkStartable(program);
  return program;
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
    options: InfoOptions = {},
  ): Intercomm {
    openBlocking(this, 'spawn');
    requireFunction('MPI_Comm_spawn');
    const { info } = checkOptions(options, ['info']);
    const isRoot = checkRoot(this, root) === this.shape.rank;
    const own = isRoot ? checkProgram({ command, args, maxprocs, info }, '') : IGNORED;
    const id = native.commSpawn(this.id, own.command, own.args, own.maxprocs, own.info, root);
    return adoptComm<Intercomm>(id, this);
  }

  /** As `spawn`, for several programs in one world, ranked in this order. `MPI_Comm_spawn_multiple` */
  spawnMultiple(this: Intracomm, commands: readonly SpawnCommand[] | null, root = 0): Intercomm {
    openBlocking(this, 'spawnMultiple');
    requireFunction('MPI_Comm_spawn_multiple');
    const isRoot = checkRoot(this, root) === this.shape.rank;
    const programs = isRoot ? checkPrograms(commands) : [IGNORED];
    const id = native.commSpawnMultiple(
      this.id,
      programs.map(({ command }) => command),
      programs.map(({ args }) => args),
      programs.map(({ maxprocs }) => maxprocs),
      programs.map(({ info }) => info),
      root,
    );
    return adoptComm<Intercomm>(id, this);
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
