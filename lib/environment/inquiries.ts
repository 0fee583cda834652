/** The clock and the machine's name. */
import { native } from '../addon.js';
import { enter } from '../errors.js';

declare module '../addon.js' {
  interface Addon {
    wtime(): number;
    wtick(): number;
    processorName(): string;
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
