/** Checked mode. The core loads this bundle only when `NODE_MPI_CHECK` is set. */
import type { Internals } from '../../mpi/environment/internals.js';
import { trackCommunicators } from '../interception/communicators.js';
import { connect, core } from '../interception/core.js';
import { watchAccesses } from './accesses.js';
import { watchArguments } from './arguments.js';
import { admit, retire } from './attendance.js';
import { origin, watchCalls } from './calls.js';
import { watchCollectives } from './collectives.js';
import { watchCompletions, watchForNews } from './completion.js';
import { watchConstructors } from './constructors.js';
import { checkRequests, finish } from './ending.js';
import { watchEventLoop } from './event-loop.js';
import { watchHandles } from './handles.js';
import { openChannel } from './notes.js';
import { watchPointToPoint } from './point-to-point.js';
import { findMachines } from './ready-sends.js';
import { trackSignatures } from './signatures.js';
import { trackTypeMaps } from './type-maps.js';
import { watchWindowsAndFiles } from './windows-and-files.js';

export function install(internals: Internals): () => void {
  connect(internals);
  openChannel();
  findMachines();
  trackCommunicators({
    label() {
      const { name, site } = origin();
      return `the communicator from ${name}() at ${site}`;
    },
    named: (name) => JSON.stringify(name),
    onMade: ({ key }) => admit(key),
    onFreed: ({ key }) => retire(key),
  });
  trackSignatures();
  trackTypeMaps();
  watchCalls();
  watchCompletions();
  watchPointToPoint();
  watchCollectives();
  watchConstructors();
  watchWindowsAndFiles();
  watchAccesses();
  watchForNews();
  watchArguments();
  watchHandles();
  const stopWatching = watchEventLoop();
  core.onFinalize(checkRequests);
  return () => {
    stopWatching();
    finish();
  };
}
