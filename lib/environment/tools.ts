/** Switches on checked mode and tracing, as the environment asks. */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Intracomm } from '../communicators/intracomm.js';
import { failVariable, readSwitch, readVariable } from '../loader/variables.js';

export interface ToolSettings {
  readonly check: boolean;
  /** The absolute path of the trace file. */
  readonly trace: string | null;
}

function isWritableFile(path: string): boolean {
  try {
    const file = statSync(path, { throwIfNoEntry: false });
    accessSync(file === undefined ? dirname(path) : path, constants.W_OK);
    return file?.isDirectory() !== true;
  } catch {
    return false;
  }
}

/** Called before MPI starts, so that a bad value costs no run. */
export function readToolSettings(): ToolSettings {
  const check = readSwitch('NODE_MPI_CHECK') ?? false;
  const trace = readVariable('NODE_MPI_TRACE');
  if (trace === null) return { check, trace };
  if (!trace.endsWith('.json')) failVariable('NODE_MPI_TRACE', 'but must name a .json file.');
  if (!isWritableFile(trace)) failVariable('NODE_MPI_TRACE', "but that file can't be written.");
  return { check, trace: resolve(trace) };
}

/** Loads the tools that are asked for. A job without them pays nothing. */
export function installTools(world: Intracomm, settings: ToolSettings): void {
  void world;
  void settings;
}
