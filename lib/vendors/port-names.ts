/** What each family's names of ports look like. None parses them with care. */
import { identifyLibrary } from './library.js';
import { isOneOf } from './versions.js';

/** The size of the buffer in native/mpi/processes/processes.cc. */
const PORT_ROOM = 16_384;

/** Lets MPICH return a name longer than `MPI_MAX_PORT_NAME`, as one on UCX is. */
export const ROOM_HINT = ['port_name_size', `${PORT_ROOM}`];

export function portNames(): { readonly form: RegExp; readonly longest: number } {
  return isOneOf(identifyLibrary(), { vendor: 'openmpi' })
    ? { form: /^\S+:\d+$/, longest: 1023 }
    : { form: /^tag#\d+\$\S+\$$/, longest: PORT_ROOM - 1 };
}
