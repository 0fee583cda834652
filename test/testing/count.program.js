import { init, SUM } from 'node-mpi';

const count = init().reduce(1, SUM, 0);
if (count !== null) console.log(`${count} ranks`);
