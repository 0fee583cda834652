/** The parts of the core that checked mode and tracing work on. Their bundles import none of them. */
import { native } from '../../core/addon.js';
import { RECV, SEND } from '../../core/buffers/side.js';
import { frame, wide } from '../../core/frame.js';
import { FREED, Handle } from '../../core/handle.js';
import { onFinalize } from '../../core/hooks.js';
import * as datatypes from '../../core/types/predefined.js';
import { context, fail } from '../../errors/errors.js';
import { everythingAwaited } from '../awaiting/awaited.js';
import { withoutPoller } from '../awaiting/poller.js';
import { Intercomm } from '../communicators/intercomm.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { MpiFile } from '../files/file.js';
import * as ops from '../ops/predefined.js';
import { getParent } from '../processes/spawn.js';
import { isProgressTimer } from '../requests/background.js';
import { batchFor } from '../requests/batch.js';
import { pendingRequests } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { CartComm } from '../topologies/cart.js';
import { DistGraphComm, GraphComm } from '../topologies/graphs.js';
import { Win } from '../windows/win.js';
import { endJob } from './failure.js';
import { flushOutput, STDERR, writeAll } from './output.js';

export type Internals = ReturnType<typeof gatherInternals>;

export function gatherInternals(world: Intracomm) {
  return {
    world,
    native,
    frame,
    wide,
    context,
    progress,
    SEND,
    RECV,
    datatypes,
    ops,
    Request,
    Handle,
    FREED,
    classes: { communicators: [Intercomm, CartComm, GraphComm, DistGraphComm], Win, MpiFile },
    batchFor,
    pendingRequests,
    everythingAwaited,
    withoutPoller,
    isProgressTimer,
    onFinalize,
    getParent,
    fail,
    endJob,
    print(text: string): void {
      flushOutput();
      writeAll(STDERR, text);
    },
  };
}
