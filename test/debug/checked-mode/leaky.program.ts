import { DOUBLE, init } from 'node-mpi';

const world = init();
for (let i = 0; i < 3; i++) world.dup();
world.dup().free();
DOUBLE.vector(2, 1, 2);
if (world.rank === 1) world.group();
if (world.rank === 1) world.sendInit(new Float64Array(1), 0);
world.objects.bcast('its own duplicate is no leak', 0);
