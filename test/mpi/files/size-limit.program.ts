// Run under a limit on the size of files: argv[2] is a path, and argv[3] the bytes that fit.
import { readFileSync } from 'node:fs';
import { BYTE, init, MpiFile } from 'node-mpi';

const world = init();
const [path, limit] = process.argv.slice(2);
using file = MpiFile.open(world, path, { write: true, create: true });
using dealt = BYTE.resized(0, world.size);
file.setView(world.rank, BYTE, dealt);
const mine = new Uint8Array(3).fill(world.rank + 1);
const { bytes } = file.iwriteAll(mine).wait();
let outcome = 'written';
try {
  file.iwriteAtAll(Number(limit), mine).wait();
} catch (error) {
  outcome = error.code;
}
file.close();
world.barrier();
if (world.rank === 0) console.log(`${bytes} ${readFileSync(path).join('')} ${outcome}`);
