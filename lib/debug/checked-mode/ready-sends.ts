/** Tells whether a ready send was started before its receive was posted. */
import { addon, core, worldSize } from '../interception/core.js';
import type { Call } from './calls.js';
import { readAll, type Header } from './notes.js';
import { report } from './report.js';

const { bigint: nanoseconds } = process.hrtime;
let isOnOneMachine = false;

/** Collective. */
export function findMachines(): void {
  const machine = addon.commSplitType(core.world.id, 'shared', 0, []) as number;
  isOnOneMachine = addon.commShape(machine)[1] === worldSize;
  addon.commFree(machine);
}

/** A time that can be compared with any other rank's; 0 if they have no clock in common. */
export const sharedTime = (): number => (isOnOneMachine ? Number(nanoseconds()) : 0);

let latestPosting = 0;

/** Without a common clock, only a header that has come before the receive shows the fault. */
export function beforePosting(): void {
  if (isOnOneMachine) latestPosting = sharedTime();
  else readAll();
}

/** A time no later than the posting of the latest receive. */
export const postingTime = (): number => latestPosting;

export function reportEarlySend({ call }: Header, ...receives: Call[]): never {
  return report({
    name: 'ready send too early',
    summary: `rank ${call.rank} made a ready send before the receive was posted.`,
    parties: [call, ...receives].map((party) => ({ call: party })),
    advice: 'Use send, or have the receiver post its receive and then tell the sender.',
  });
}
