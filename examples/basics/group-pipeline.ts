/**
 * Intercommunicators: the world splits into three groups that form a pipeline. Group 0 makes
 * numbers, group 1 squares them and group 2 adds them up. On an intercommunicator, a destination
 * or a source is a rank of the other group.
 *
 *     mpirun -np 7 node dist/examples/basics/group-pipeline.js
 */
import { init, SUM, type Intercomm } from 'node-mpi';
import { atLeast, integer, range, readCommandLine, sum } from '../support/index.js';

const world = init();
const { count } = readCommandLine(world, {
  summary: 'Adds up the squares of 1, 2, ..., N in a pipeline of three groups.',
  ranks: atLeast(3),
  options: { count: integer('how many numbers', 10, { max: 100_000 }) },
});

const stage = world.rank % 3;
const group = world.split(stage);

// A group's leader is its rank 0, and the leader of group g is rank g of the world.
// Each link has a tag of its own: the number of the group that it starts from.
const previous = stage > 0 ? group.intercommCreate(0, world, stage - 1, stage - 1) : null;
const next = stage < 2 ? group.intercommCreate(0, world, stage + 1, stage) : null;

function passOn(link: Intercomm, numbers: number[]): void {
  link.objects.send(numbers, link.rank % link.remoteSize);
}

function takeOver(link: Intercomm): number[] {
  const senders = range(link.remoteSize).filter((sender) => sender % link.size === link.rank);
  return senders.flatMap((sender) => link.objects.recv<number[]>(sender).value);
}

const members = group.gather(world.rank, 0);
if (members) console.log(`group ${stage}: world ranks ${members.join(' ')}`);

let numbers = previous
  ? takeOver(previous)
  : range(count + 1).filter((n) => n % group.size === group.rank);
if (stage === 1) numbers = numbers.map((n) => n * n);
if (next) {
  passOn(next, numbers);
} else {
  const total = group.reduce(sum(numbers), SUM, 0);
  if (total !== null) console.log(`the squares of 1 to ${count} add up to ${total}`);
}

previous?.free();
next?.free();
group.free();
