/** Node's own debugger and profiler, for ranks. Each is a program that is loaded ahead of the user's. */
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { ownProgram } from './own-programs.js';

/** What a tool adds to a job. */
export interface RankTool {
  readonly execArgv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

export const INSPECT_VARIABLE = 'NODE_MPI_RUN_INSPECT';
export const PROFILE_VARIABLE = 'NODE_MPI_RUN_PROFILE';
export const ESCAPE_VARIABLE = 'NODE_MPI_RUN_ESCAPE';

/** Stands for a newline on its way through a launcher. UTF-8 never has this byte. */
export const ESCAPED_NEWLINE = 0xff;

function tool(program: string, variable: string, value: string): RankTool {
  return { execArgv: ['--require', ownProgram(program)], env: { [variable]: value } };
}

/** Makes one rank wait for a debugger, and stop at the first statement of `program`. */
export function inspecting(rank: number, port: number, program: string): RankTool {
  return tool('inspect-rank', INSPECT_VARIABLE, `${rank},${port},${realpathSync(program)}`);
}

export function profiling(folder: string): RankTool {
  return tool('profile-rank', PROFILE_VARIABLE, resolve(folder));
}

export function escapingNewlines(): RankTool {
  return tool('escape-newlines', ESCAPE_VARIABLE, '1');
}

export function together(tools: readonly RankTool[]): RankTool {
  return {
    execArgv: tools.flatMap(({ execArgv }) => execArgv),
    env: Object.fromEntries(tools.flatMap(({ env }) => Object.entries(env))),
  };
}
