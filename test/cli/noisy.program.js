// Prints in each way that a rank can, and with more short lines than a launcher reads at once.
import { execFileSync } from 'node:child_process';
import { writeSync } from 'node:fs';
import { init } from 'node-mpi';

const world = init();
writeSync(1, 'direct\n');
execFileSync('echo', ['child'], { stdio: 'inherit' });
process.stdout.write('two ');
world.barrier();
process.stdout.write(Buffer.from('pièces\n\n'));
console.log(Array.from({ length: 5000 }, (_, index) => index).join('\n'));
console.error(`error ${world.rank}`);
process.stdout.write('unfinished');
world.barrier();
