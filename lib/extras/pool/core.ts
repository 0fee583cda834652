/** What the pool needs of the core beyond its public names. */
import type { Intracomm } from '../../index.js';
import type { Kit } from '../objects/kit.js';
import type { Objects } from '../objects/objects.js';

export let core: Kit;

/** What each pool that is under way on this rank must do before MPI ends. */
const endings = new Set<() => void>();
let isHooked = false;

export function connect(comm: Intracomm): void {
  core = (comm.objects.constructor as typeof Objects).kit;
}

/** Calls `end` if MPI is finalized, as by `process.exit`. Returns a function that withdraws it. */
export function beforeFinalize(end: () => void): () => void {
  if (!isHooked) core.onFinalize(() => [...endings].reverse().forEach((each) => each()));
  isHooked = true;
  endings.add(end);
  return () => endings.delete(end);
}
