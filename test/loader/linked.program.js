// Prints whether a module that is reached through a link, right after init(), has its real path.
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { init } from 'node-mpi';

// Inside the project, since the fault is in how Node skips the folders that it has resolved before.
const folder = mkdtempSync(join(import.meta.dirname, '../../build/linked-'));
symlinkSync(import.meta.dirname, join(folder, 'link'));
try {
  init();
  const url = import.meta.resolve(join(folder, 'link', basename(import.meta.filename)));
  console.log(String(url === import.meta.url));
} finally {
  rmSync(folder, { recursive: true });
}
