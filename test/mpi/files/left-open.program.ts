import { init, MpiFile } from 'node-mpi';

const world = init();
const [kept, passing] = process.argv.slice(2);
const part = new Uint8Array(2 ** 20).fill(world.rank + 1);
MpiFile.open(world, kept, { write: true, create: true }).iwriteAt(world.rank * part.length, part);
MpiFile.open(world, passing, { write: true, create: true, deleteOnClose: true });
