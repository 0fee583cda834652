/** A rank's life from `init()` to exit, and what it can ask about its surroundings. */
export { abort } from './failure.js';
export { hwResourceInfo, pcontrol, processorName, wtick, wtime } from './inquiries.js';
export { library, type Library } from '../../vendors/library.js';
export type { Vendor } from '../../vendors/versions.js';
export { finalize, init, type InitOptions } from './lifecycle.js';
export { finalized, initialized } from './state.js';
export { childEnv } from './subprocesses.js';
export { supports } from './support.js';
export { isThreadMain, queryThread, type ThreadLevel } from './threads.js';
