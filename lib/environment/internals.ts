/** The parts of the core that checked mode and tracing work on. Their bundles import none of them. */
import { native } from '../addon.js';
import { everythingAwaited } from '../async/awaited.js';
import { withoutPoller } from '../async/poller.js';
import { RECV, SEND } from '../buffers/side.js';
import type { Intracomm } from '../communicators/intracomm.js';
import * as datatypes from '../datatypes/predefined.js';
import { context, fail } from '../errors.js';
import { frame } from '../frame.js';
import { onFinalize } from '../hooks.js';
import { Objects } from '../objects/objects.js';
import * as ops from '../ops/predefined.js';
import { getParent } from '../processes/spawn.js';
import { batchFor } from '../requests/batch.js';
import { pendingRequests } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import { Request } from '../requests/request.js';
import { endJob } from './failure.js';
import { flushOutput, STDERR, writeAll } from './output.js';

export type Internals = ReturnType<typeof gatherInternals>;

export function gatherInternals(world: Intracomm) {
  return {
    world,
    native,
    frame,
    context,
    progress,
    SEND,
    RECV,
    datatypes,
    ops,
    Objects,
    Request,
    batchFor,
    pendingRequests,
    everythingAwaited,
    withoutPoller,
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
