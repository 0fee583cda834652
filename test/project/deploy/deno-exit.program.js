// Leaves by Deno's own exit, with the code that the argument gives.
import { finalized, init } from 'node-mpi';

init();
process.on('exit', () => console.log(`finalized ${finalized()}`));
globalThis.Deno.exit(Number(process.argv[2]));
