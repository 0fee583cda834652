/** Runs a collective in any of its three forms. */
import type { Comm } from 'node-mpi';

export const FORMS = ['blocking', 'nonblocking', 'persistent'] as const;
export type Form = (typeof FORMS)[number];

/** Calls the collective whose blocking form is `name`, and sees it through. */
export function collective(comm: Comm, name: string, form: Form, ...args: unknown[]): void {
  if (form === 'blocking') {
    comm[name](...args);
  } else if (form === 'nonblocking') {
    comm[`i${name}`](...args).wait();
  } else {
    using persistent = comm[`${name}Init`](...args);
    persistent.start().wait();
  }
}
