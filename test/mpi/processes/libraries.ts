/** Which libraries lack which features, as measured in C. */
import { library } from 'node-mpi';
import { isOneOf } from '../../support/versions.js';

export const NO_CONNECTING = [
  { vendor: 'mpich', before: '4.1', because: 'on UCX it cannot connect processes' },
] as const;

export const NO_SESSIONS = [
  { vendor: 'openmpi', before: '5', because: 'it has no sessions' },
  { vendor: 'mpich', before: '4', because: 'it has no sessions' },
] as const;

export function runsOn(libraries): boolean {
  return libraries.some((versions) => isOneOf(library(), versions));
}

export const NO_SCOPED_BUFFERS = [
  { vendor: 'openmpi', before: '6', because: 'it predates MPI 4.1' },
  { vendor: 'mpich', before: '4.2', because: 'it predates MPI 4.1' },
] as const;
