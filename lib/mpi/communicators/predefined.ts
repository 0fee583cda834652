import { onFinalize } from '../../core/hooks.js';
import { enter } from '../../errors/errors.js';
import { discardAttributes } from '../caching/attributes.js';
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
  if (self === undefined) {
    const comm = (self = adoptComm<Intracomm>(SELF_ID, null));
    // The standard's way for a library to have code run while MPI still works.
    onFinalize(() => {
      const errors = discardAttributes(comm);
      if (errors.length > 0) throw errors[0];
    });
  }
  return self;
}
