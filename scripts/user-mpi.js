// An MPI in the user's cache, for a machine that has none and a user who is not root.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { userMpiPrefix } from '../lib/loader/user-cache.js';
import { unpackWheel } from './wheels.js';

export const USER_MPI = 'mpich==5.0.2';

/**
 * The version of the MPICH in a folder, or null unless it is whole and runs here.
 * @param {string} prefix
 */
export function mpichVersion(prefix) {
  if (!['bin/mpiexec', 'lib/libmpi.so.12'].every((file) => existsSync(join(prefix, file))))
    return null;
  const { stdout } = spawnSync(join(prefix, 'bin/mpichversion'), {
    encoding: 'utf8',
    timeout: 60_000,
  });
  return /MPICH Version:\s+(\S+)/.exec(stdout ?? '')?.[1] ?? null;
}

/** @param {string} source A requirement, or the path of a wheel. */
export function installUserMpi(source = USER_MPI) {
  return unpackWheel(source, userMpiPrefix(), {
    check(contents) {
      if (mpichVersion(contents) !== null) return;
      throw new Error(
        `${source} holds no MPICH that runs here. PyPI's mpich needs glibc 2.28 or newer, and a ` +
          'cache (XDG_CACHE_HOME) from which programs may be run.',
      );
    },
  });
}
