/** Switches on checked mode and tracing, as the environment asks. */
import { accessSync, constants, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { native } from '../../core/addon.js';
import { failVariable, readSwitch, readVariable } from '../../loader/variables.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { gatherInternals, type Internals } from './internals.js';

export interface ToolSettings {
  readonly check: boolean;
  /** The absolute path of the trace file. */
  readonly trace: string | null;
}

/** The bundle of lib/debug/checked-mode or lib/debug/tracing. */
interface Tool {
  /** Returns the tool's last step, which runs just before `MPI_Finalize`. */
  install(internals: Internals, settings: ToolSettings): () => void;
}

declare module '../../core/addon.js' {
  interface Addon {
    /** Where a truncated collective would overrun: prevents that if `checked`, else reports it. */
    guardCollectives(checked: boolean): void;
  }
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
  native.guardCollectives(settings.check);
  const names = [...(settings.check ? ['check'] : []), ...(settings.trace ? ['trace'] : [])];
  if (names.length === 0) return;
  const load = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  const endings = names.map((name) => {
    const tool = load(`./${name}.js`) as Tool;
    return tool.install(gatherInternals(world), settings);
  });
  const { finalize } = native;
  const layer = Object.create(Object.getPrototypeOf(native) as object) as object;
  Object.defineProperty(layer, 'finalize', {
    value(keepLibrary: boolean): ReturnType<typeof finalize> {
      for (const end of endings) end();
      return finalize(keepLibrary);
    },
  });
  Object.setPrototypeOf(native, layer);
}
