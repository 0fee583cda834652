import './messages.js';
import './probes.js';
import './sendrecv.js';

export { bsendOverhead, bufferAttach, bufferDetach } from './attached-buffer.js';
export { Message } from './probes.js';
export type { SendrecvOptions } from './sendrecv.js';
