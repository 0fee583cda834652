/** Files whose contents are made and read by Node, so that MPI-IO is never its own witness. */
import { readFileSync, writeFileSync } from 'node:fs';
import { MpiFile } from 'node-mpi';
import { scratchPath } from '../../support/ranks.js';

let made = 0;

/** A new path, the same on every rank. */
export function newPath() {
  return scratchPath(`file-${made++}`);
}

/** Opens a new file that holds `numbers` as 32-bit integers. */
export function openWith(world, numbers, options = { read: true, write: true }) {
  const path = newPath();
  if (world.rank === 0) writeFileSync(path, Int32Array.from(numbers));
  world.barrier();
  return MpiFile.open(world, path, options);
}

/** Closes the file, and gives the 32-bit integers in it. */
export function closeAndRead(world, file) {
  file.close();
  world.barrier();
  return new Int32Array(Uint8Array.from(readFileSync(file.path)).buffer);
}
