import './messages.js';
import './partitioned.js';
import './probes.js';
import './sendrecv.js';
import './view-types.js';

export { bsendOverhead, bufferAttach, bufferDetach, bufferFlush } from './attached-buffer.js';
export { PartitionedRequest } from './partitioned.js';
export { Message } from './probes.js';
export { bufferIflush, type SendRoom } from './scoped-buffers.js';
export type { SendrecvOptions } from './sendrecv.js';
