// More requests than a library has room for.
import assert from 'node:assert/strict';
import { MpiError, waitall } from 'node-mpi';
import { blank, ints } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

/** Calls `make` until it has been called `most` times, or is refused. */
function untilRefused<T>(most: number, make: (index: number) => T): T[] {
  const made: T[] = [];
  try {
    while (made.length < most) made.push(make(made.length));
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    assert.match(error.message, /takes at most \d+ .*Wait for some/);
  }
  return made;
}

test('300,000 requests work, or are refused until some are freed', { ranks: 1 }, (world) => {
  const cell = blank(1);
  const requests = untilRefused(300_000, () => world.recvInit(cell, 0));
  assert.ok(requests.length >= 259_000);
  for (const request of requests) request.free();
  waitall([world.irecv(cell, 0), world.isend(ints(5), 0)]);
  assert.equal(cell[0], 5);
});

test('sends pile up only as far as they keep their order', { ranks: 2 }, (world) => {
  using side = world.dup();
  const cell = ints(0);
  if (world.rank === 0) {
    const numbers = Int32Array.from({ length: 70_000 }, (_, i) => i);
    const sends = untilRefused(numbers.length, (i) => world.issend(numbers.subarray(i, i + 1), 1));
    assert.ok(sends.length >= 31_000);
    side.send(ints(sends.length), 1);
    waitall(sends);
    return;
  }
  side.recv(cell, 0);
  for (let i = 0, [total] = cell; i < total; i++) {
    world.recv(cell, 0);
    assert.equal(cell[0], i);
  }
});
