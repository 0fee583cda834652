/** MPI and the threads of a process. */
import { native } from '../../core/addon.js';
import { enter } from '../../errors/errors.js';
import { loader } from '../../loader/addons.js';
import { initialized } from './state.js';

export const THREAD_LEVELS = ['single', 'funneled', 'serialized', 'multiple'] as const;

/** How freely the threads of a process may call the library. */
export type ThreadLevel = (typeof THREAD_LEVELS)[number];

declare module '../../core/addon.js' {
  interface Addon {
    queryThread(): number;
    isThreadMain(): boolean;
  }
}

/** The level that the library granted. `MPI_Query_thread` */
export function queryThread(): ThreadLevel {
  enter('queryThread');
  return THREAD_LEVELS[native.queryThread()];
}

/** Whether this thread called `init()`, and so is the one that may use MPI. `MPI_Is_thread_main` */
export function isThreadMain(): boolean {
  enter('isThreadMain');
  if (!initialized() && loader().isClaimed()) return false;
  return native.isThreadMain();
}
