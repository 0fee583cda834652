// More requests than a library has room for.
import assert from 'node:assert/strict';
import { MpiError, startall, waitall } from 'node-mpi';
import { range } from '../../support/assertions.js';
import { blank, ints, pause } from '../../support/patterns.js';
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

const FLOOD = 70_000;

for (const form of ['isend', 'startall']) {
  test(`a flood of sends by ${form} arrives in order`, { ranks: 2 }, (world) => {
    if (world.rank === 0) {
      const numbers = Int32Array.from(range(FLOOD));
      const cells = range(FLOOD, (i) => numbers.subarray(i, i + 1));
      const inits = form === 'startall' ? cells.map((cell) => world.sendInit(cell, 1)) : [];
      world.barrier();
      waitall(form === 'startall' ? startall(inits) : cells.map((cell) => world.isend(cell, 1)));
      for (const request of inits) request.free();
      return;
    }
    world.barrier();
    pause(5);
    const cell = blank(1);
    for (let i = 0; i < FLOOD; i++) {
      world.recv(cell, 0);
      assert.equal(cell[0], i);
    }
  });
}
