import { init, library } from 'node-mpi';

const world = init();
const [code, ...args]: string[] = process.argv.slice(2);
if (world.rank === 0)
  console.log(JSON.stringify({ size: world.size, library: library().path, args }));
world.barrier();
if (world.rank === world.size - 1) process.exitCode = Number(code);
