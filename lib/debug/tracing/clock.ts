/** Puts every rank's times on rank 0's clock. */
import { performance } from 'node:perf_hooks';
import type { Channel } from '../interception/channel.js';
import { worldRank, worldSize } from '../interception/core.js';

const ROUND_TRIPS = 16;

/** What to add to `performance.now()` for the machine's clock, which its processes share. */
function findMachineOffset(): number {
  const readings = Array.from({ length: 8 }, () => {
    const machine = Number(process.hrtime.bigint()) / 1e6;
    return machine - performance.now();
  });
  return Math.max(...readings);
}

const machineOffset = findMachineOffset();
const machineTime = (): number => performance.now() + machineOffset;

/** At the local time `at`, the timeline showed `at + offset`. */
export interface Reading {
  readonly at: number;
  readonly offset: number;
}

/** Each answer was given between the question and its return, which bounds the skew. */
function measureSkew(channel: Channel<unknown>): number {
  let [least, most] = [-Infinity, Infinity];
  for (let trip = 0; trip < ROUND_TRIPS; trip++) {
    const asked = machineTime();
    channel.send(0, true);
    const answer = channel.receive() as number;
    least = Math.max(least, answer - machineTime());
    most = Math.min(most, answer - asked);
    // On rank 0's own machine there is none, which is better than any estimate.
    if (trip > 0 && least <= 0 && most >= 0) return 0;
  }
  return (least + most) / 2;
}

/** Collective. `zero` is the time on rank 0 at which the timeline begins. */
export function readClock(channel: Channel<unknown>, zero: number): Reading {
  if (worldRank === 0) {
    for (let rank = 1; rank < worldSize; rank++) {
      channel.send(rank, zero + machineOffset);
      while (channel.receive() === true) channel.send(rank, machineTime());
    }
    return { at: performance.now(), offset: -zero };
  }
  const beginning = channel.receive() as number;
  const skew = measureSkew(channel);
  channel.send(0, false);
  return { at: performance.now(), offset: machineOffset + skew - beginning };
}

/** From local milliseconds to the timeline's, for a clock that drifts evenly between two readings. */
export function interpolate(first: Reading, last: Reading): (local: number) => number {
  const drift = (last.offset - first.offset) / (last.at - first.at);
  return (local) => local + first.offset + drift * (local - first.at);
}
