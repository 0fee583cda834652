/** The objects that stand for something of one process's MPI, and mean nothing in another. */
import { Handle } from '../../../core/handle.js';
import { Attributes } from '../../../mpi/caching/attributes.js';
import { Message } from '../../../mpi/point-to-point/probes.js';
import { Request } from '../../../mpi/requests/request.js';

const CLASSES: { readonly prototype: object }[] = [Handle, Request, Message, Attributes];

/** For a class that is defined above the codec. */
export function markAsHandle(Class: { readonly prototype: object }): void {
  CLASSES.push(Class);
}

export function isHandle(value: object): boolean {
  for (const { prototype } of CLASSES) {
    if (Object.prototype.isPrototypeOf.call(prototype, value)) return true;
  }
  return false;
}
