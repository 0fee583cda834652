// Rank 0: the other half of particles.c.
import assert from 'node:assert/strict';
import {
  BYTE,
  Datatype,
  DOUBLE,
  DOUBLE_INT,
  FLOAT,
  init,
  INT16,
  INT64,
  INT8,
  MAXLOC,
} from 'node-mpi';
import { range } from '../../support/assertions.js';

const world = init();
const Particle = Datatype.record({
  charge: INT8,
  mass: DOUBLE,
  kind: INT16,
  id: INT64,
  spin: FLOAT,
});
const sent = range(3, (i) => ({
  charge: -i,
  mass: i + 0.25,
  kind: 300 + i,
  id: 2n ** 60n + BigInt(i),
  spin: 0.5,
}));
const particles = Particle.array(sent);
world.send(particles, 1);
world.send({ data: particles.data, type: BYTE }, 1);

assert.equal(world.recv(particles, 1).count, 3);
assert.deepEqual(
  [...particles],
  sent.map((p) => ({
    charge: p.charge - 1,
    mass: p.mass * 2,
    kind: -p.kind,
    id: -p.id,
    spin: -0.5,
  })),
);

const pairs = DOUBLE_INT.array(range(2, () => ({ value: 2.5, index: 0 })));
assert.deepEqual(
  [...world.allreduce(pairs, MAXLOC)],
  [
    { value: 2.5, index: 0 },
    { value: 9.5, index: 1 },
  ],
);
console.log('the records came back');
