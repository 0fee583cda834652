import { hostname } from 'node:os';
import { init } from 'node-mpi';

console.log(`rank ${init().rank} on ${hostname()}`);
