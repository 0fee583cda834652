/** How far this thread has come in MPI's life. */

/** The addon's functions that must work whatever state the binding is in. */
export interface Lifeline {
  abort(code: number): never;
  /** Aborts after a delay, even if this thread is stuck by then. */
  abortLater(milliseconds: number, code: number): void;
}

export const state: {
  /** Set from `MPI_Init_thread` until `MPI_Finalize`. */
  running: Lifeline | null;
  finalized: boolean;
} = { running: null, finalized: false };

export function isRunning(): boolean {
  return state.running !== null;
}

/** Whether this thread has called `init()`. It stays true after `finalize()`. `MPI_Initialized` */
export function initialized(): boolean {
  return isRunning() || state.finalized;
}

/** Whether MPI has been finalized. `MPI_Finalized` */
export function finalized(): boolean {
  return state.finalized;
}
