import { init, SUM } from 'node-mpi';

function workOfRank(rank) {
  const secret = 40 + rank;
  // eslint-disable-next-line no-debugger
  debugger;
  for (const start = Date.now(); Date.now() - start < 100;);
  return secret;
}

const world = init();
const total = world.allreduce(workOfRank(world.rank), SUM);
if (world.rank === 0) console.log(`total ${total}`);
