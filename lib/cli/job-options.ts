/** The options that `run` and `test` share. */
import { inspecting, type RankTool } from '../jobs/rank-tools.js';
import { UsageError } from './usage.js';

export const JOB_OPTIONS = {
  ranks: { type: 'string', short: 'n' },
  mpi: { type: 'string' },
  check: { type: 'boolean' },
  'inspect-rank': { type: 'string' },
  'inspect-port': { type: 'string' },
  'launcher-arg': { type: 'string', multiple: true },
  'node-arg': { type: 'string', multiple: true },
  help: { type: 'boolean', short: 'h' },
} as const;

export const JOB_USAGE = `  --mpi WHICH           mpich, openmpi, intel, a launcher, or the folder of an MPI
  --check               report deadlocks and mismatched calls
  --inspect-rank N      make rank N wait for a debugger, on its host's loopback
  --inspect-port PORT   the port for that (default: 9229; 0 takes a free one)
  --launcher-arg=ARG    an argument for the launcher; may be repeated
  --node-arg=ARG        an argument for Node; may be repeated`;

const LAST_PORT = 65_535;

export function parsePositive(text: string, option: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new UsageError(`${option} must be a positive integer, not '${text}'.`);
}

function parseUpTo(last: number, text: string, option: string): number {
  if (/^\d+$/.test(text) && Number(text) <= last) return Number(text);
  throw new UsageError(`${option} must be an integer from 0 to ${last}, not '${text}'.`);
}

/** The debugger that the options ask for in a job of `ranks` ranks, if any. */
export function debuggerFor(
  options: { 'inspect-rank'?: string; 'inspect-port'?: string },
  ranks: number,
  program: string,
): RankTool[] {
  const { 'inspect-rank': rank, 'inspect-port': port } = options;
  if (rank === undefined) {
    if (port !== undefined) throw new UsageError('--inspect-port needs --inspect-rank.');
    return [];
  }
  const portNumber = parseUpTo(LAST_PORT, port ?? '9229', '--inspect-port');
  return [inspecting(parseUpTo(ranks - 1, rank, '--inspect-rank'), portNumber, program)];
}
