// Plain JavaScript, since the scripts that run before anything is built share it.
import { join } from 'node:path';

/** The folder for what node-mpi fetches on this user's behalf. */
export function userCache(env = process.env) {
  // Not imported: every rank loads this file, and few get here.
  const home = () => env['HOME'] || process.getBuiltinModule('node:os').homedir();
  return join(env['XDG_CACHE_HOME'] || join(home(), '.cache'), 'node-mpi');
}

/** Where `node-mpi install-mpi` puts its MPI. Machines of two kinds may share one home. */
export function userMpiPrefix(env = process.env) {
  return join(userCache(env), `mpi-linux-${process.arch}`);
}
