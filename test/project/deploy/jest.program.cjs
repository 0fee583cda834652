// A user's test file for jest. It leaves a receive and a window behind, as a failed test would.
const { init, Op, reduceLocal, Win } = require('node-mpi');

const { test, expect } = globalThis;

test('a collective gives an array of this sandbox', () => {
  const world = init();
  expect(world.allgather(Float64Array.of(1))).toStrictEqual(new Float64Array(world.size).fill(1));
});

test("an awaited receive gets the message, and an earlier file's receive does not", async () => {
  const world = init();
  const inbox = new Int32Array(1);
  setTimeout(() => world.send(Int32Array.of(4), world.rank), 10);
  await world.irecv(inbox, world.rank);
  expect(inbox[0]).toBe(4);
  world.irecv(inbox, world.rank);
});

test('user ops and windows work', () => {
  const product = Float64Array.of(3);
  const times = Op.create((input, inout) => void (inout[0] *= input[0]));
  reduceLocal(Float64Array.of(2), product, times);
  expect(product[0]).toBe(6);
  expect(Win.allocate(init(), Int32Array, 2).data).toStrictEqual(new Int32Array(2));
});
