import { init, library } from 'node-mpi';

const world = init();
const facts: object = { size: world.size, ...library() };
if (world.rank === 0) console.log(JSON.stringify(facts));
