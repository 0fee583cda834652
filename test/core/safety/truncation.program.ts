// Rank 1 has too little room for what rank 0 sends, and says what became of that. Each argument is
// a call and that room, as in `recv:8`.
import { init, MAX } from 'node-mpi';
import { guarded } from './guards.js';

const LONG = 1 << 18;
const world = init();
const isShort = world.rank === 1;

const CALLS = {
  recv: (data) => (isShort ? world.recv(data, 0) : world.send(data, 1)),
  irecv: (data) => (isShort ? world.irecv(data, 0).wait() : world.send(data, 1)),
  bcast: (data) => world.bcast(data, 0),
  ibcast: (data) => world.ibcast(data, 0).wait(),
  alltoall: (data) => world.alltoall(new Uint8Array(data.length), data),
  allreduce: (data) => world.allreduce(new Uint8Array(data.length), data, MAX),
};

for (const [name, room] of process.argv.slice(2).map((argument) => argument.split(':'))) {
  const { data, assertIntact } = guarded(isShort ? Number(room) : LONG, 1, LONG);
  let outcome = 'no error';
  try {
    CALLS[name](data);
  } catch (error) {
    outcome = error.code ?? error;
  }
  try {
    assertIntact();
  } catch {
    outcome = 'overrun';
  }
  if (isShort) console.log(outcome);
}
