/**
 * Whether to mend the integer ops that the library gets wrong: see native/vendors/mended_ops.h. A
 * library picks its algorithm by the op, so a rank that mends and one that does not may hang. All
 * ranks must therefore come to the same answer, without a message.
 */
import { native, onAttach } from '../core/addon.js';
import { readSwitch } from '../loader/variables.js';
import { mayHaveOtherLanguages } from './programs.js';

declare module '../core/addon.js' {
  interface Addon {
    /** `warning`, unless empty, is printed when a wrong op is first used. */
    stopMending(warning: string): void;
  }
}

const WARNING =
  'node-mpi: this MPI library gets some integer reductions wrong (small sums that overflow, or ' +
  'MIN and MAX of large unsigned numbers), and they are not mended in a job of several programs. ' +
  'Set NODE_MPI_MEND_OPS=1 if every rank is Node, or 0 to silence this.';

onAttach(() => {
  const asked = readSwitch('NODE_MPI_MEND_OPS');
  if (asked === false) native.stopMending('');
  else if (asked === null && mayHaveOtherLanguages()) native.stopMending(WARNING);
});
