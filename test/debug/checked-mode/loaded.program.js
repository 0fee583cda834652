import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { init } from 'node-mpi';

init().barrier();
const files = Object.keys(createRequire(import.meta.url).cache);
console.log(
  files
    .filter((file) => file.includes('/dist/lib/'))
    .map((file) => basename(file))
    .join(' '),
);
