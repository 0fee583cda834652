/** The clock, the machine, and the profiler. */
import { native } from '../../core/addon.js';
import { C_INT, checkInteger } from '../../core/arguments.js';
import { infoFrom, type Info } from '../../core/info.js';
import { enter } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    wtime(): number;
    wtick(): number;
    processorName(): string;
    hwResourceInfo(): string[];
    pcontrol(level: number): void;
  }
}

/** Seconds since some fixed moment in the past, which may differ between ranks. `MPI_Wtime` */
export function wtime(): number {
  enter('wtime');
  return native.wtime();
}

/** The resolution of `wtime()`, in seconds. `MPI_Wtick` */
export function wtick(): number {
  enter('wtick');
  return native.wtick();
}

/** The name of the machine that this rank runs on. `MPI_Get_processor_name` */
export function processorName(): string {
  enter('processorName');
  return native.processorName();
}

/**
 * For each kind of hardware, such as `hwloc://Core`, `'true'` if this process is confined to one of
 * them. `MPI_Get_hw_resource_info`
 */
export function hwResourceInfo(): Info {
  enter('hwResourceInfo');
  return infoFrom(native.hwResourceInfo());
}

/** Tells a preloaded profiler to pause (0), go on (1) or flush (2); else nothing. `MPI_Pcontrol` */
export function pcontrol(level: number): void {
  enter('pcontrol');
  native.pcontrol(checkInteger(level, 'level', C_INT));
}
