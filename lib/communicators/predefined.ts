import { enter } from '../errors.js';
import { adoptComm } from './adopt.js';
import { SELF_ID, WORLD_ID } from './comm.js';
import type { Intracomm } from './intracomm.js';

let self: Intracomm | undefined;

/** For `init()`. */
export function openWorld(): Intracomm {
  return adoptComm<Intracomm>(WORLD_ID, null);
}

/** The communicator that holds this process alone. `MPI_COMM_SELF` */
export function commSelf(): Intracomm {
  enter('commSelf');
  return (self ??= adoptComm<Intracomm>(SELF_ID, null));
}
