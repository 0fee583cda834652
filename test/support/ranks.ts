/** `test` of `node-mpi/testing`, with the options that only this project needs. */
import { join } from 'node:path';
import { library, type Intracomm } from 'node-mpi';
import { test as declare, type TestContext, type TestOptions } from 'node-mpi/testing';
import { isOneOf, type Versions } from '../../lib/vendors/versions.js';

export interface CaseOptions extends Omit<TestOptions, 'skip'> {
  /** Libraries on which the case can't pass, each with the reason. */
  readonly skip?: readonly (Versions & { readonly because: string })[];
  /** The case breaks MPI's rules on purpose, so checked mode would stop it: left out there. */
  readonly erroneous?: boolean;
}

type Body = (world: Intracomm) => unknown;

let running: TestContext | undefined;

/** Declares a case. Every rank runs `body`, which may be async; it fails if any rank throws. */
export function test(name: string, body: Body): void;
export function test(name: string, options: CaseOptions, body: Body): void;
export function test(name: string, ...rest: [Body] | [CaseOptions, Body]): void {
  const [{ skip: libraries, erroneous, ...options }, body]: [CaseOptions, Body] =
    rest.length === 1 ? [{}, rest[0]] : rest;
  declare(name, options, (world, context) => {
    running = context;
    if (erroneous && process.env['NODE_MPI_CHECK'] === '1') {
      skip('an erroneous program, which checked mode stops');
    }
    const fault = libraries?.find((versions) => isOneOf(library(), versions));
    if (fault) skip(fault.because);
    return body(world);
  });
}

function runningCase(): TestContext {
  if (running === undefined) throw new Error('This works only inside a case.');
  return running;
}

/** Ends the running case as skipped. Every rank must call it. */
export function skip(reason: string): never {
  return runningCase().skip(reason);
}

/** Leaves `text` for the report of a crash or hang, in place of the note before. */
export function note(text: string): void {
  running?.note(text);
}

/** A path that is the same on all ranks, in a directory that is removed after the job. */
export function scratchPath(name: string): string {
  return join(runningCase().directory, name);
}
