/** Shared libraries that tests put into a rank. */
import { execFileSync } from 'node:child_process';
import type { Installation } from '../../lib/jobs/installations.js';
import { compileC } from './compile.js';
import type { Source } from './compile.js';
import { mpis } from './mpis.js';

/** The path of a shared library made of one C file, with no MPI in it. */
export function compileShared(source: Source): string {
  return compileC({ ...mpis[0], mpicc: 'cc' }, source, ['-shared', '-fPIC']);
}

/** The path of the UCX that `mpi`'s library is linked to, if any. */
export function ucxOf({ library }: Installation): string | null {
  if (library === null) return null;
  const linked = execFileSync('ldd', [library], { encoding: 'utf8' });
  return /libucp\S* => (\/\S+)/.exec(linked)?.[1] ?? null;
}
