/** How the root of a scatter tells each rank what to allocate. */
import { checkInteger, COUNT } from '../../core/arguments.js';
import { SEND_BLOCKS } from '../../core/buffers/blocks.js';
import { FIXED_KINDS, recordKindOf, type Kind } from '../../core/buffers/kinds.js';
import { SEND } from '../../core/buffers/side.js';
import { byteLengthOf, bufferOf, offsetOf } from '../../core/buffers/intrinsics.js';
import { PREDEFINED_TYPES, type Datatype } from '../../core/types/datatype.js';
import { context, fail } from '../../errors/errors.js';
import type { Comm } from '../communicators/comm.js';
import { isRoot } from '../communicators/ranks.js';
import { describeType, typeDescribed } from '../datatypes/recipes.js';
import { perPeer } from './common.js';
import { divide } from './equal-blocks.js';
import { stageFlat } from './flat.js';
import { evenCounts } from './partition.js';

/** `count` items of `type`, in an array of this kind. */
export interface Share {
  readonly kind: Kind;
  readonly type: Datatype;
  readonly count: number;
}

/** What the root knows. */
interface Plan extends Omit<Share, 'count'> {
  /** The send buffer, with counts if it needs them. */
  readonly whole: unknown;
  readonly counts: readonly number[];
}

/** A scatter from the root, of equal blocks. */
type Deal = (send: ArrayBufferView | null, recv: ArrayBufferView | null) => void;

/** The numbers that each rank is sent. A type that is not predefined follows them, as text. */
const enum Field {
  Kind,
  Type,
  Count,
  TextBytes,
  Length,
}

const RECORDS = -1;
const REFUSED = -2;

/** The staged send buffer's items arrive without holes, as a type that every rank can name. */
function sharedType(): Datatype {
  const { kind, type, itemSize } = SEND;
  const shared = FIXED_KINDS.includes(kind) ? (type.base ?? type) : kind.type;
  if ((shared.predefined || shared.codec !== null) && itemSize % shared.layout.size === 0)
    return shared;
  return fail(
    'MPI_ERR_TYPE',
    `the other ranks cannot allocate for a ${type.label}. Pass a receive buffer.`,
  );
}

function hasCounts(buffer: unknown): boolean {
  return (buffer as { counts?: unknown } | null | undefined)?.counts !== undefined;
}

function planShares(comm: Comm, send: unknown, varying: boolean): Plan {
  const { peers } = comm.shape;
  let whole = send;
  let counts: readonly number[];
  if (!varying) {
    stageFlat(SEND, send);
    counts = new Array<number>(peers).fill(divide(SEND, peers));
  } else if (hasCounts(send)) {
    SEND_BLOCKS.stageV(send, perPeer(comm));
    counts = SEND_BLOCKS.counts;
  } else {
    const view = stageFlat(SEND, send);
    counts = evenCounts(SEND.count, peers);
    const data = new Uint8Array(bufferOf.call(view), offsetOf.call(view), byteLengthOf.call(view));
    whole = { data, offset: SEND.offset, type: SEND.type, counts };
  }
  const type = sharedType();
  const perItem = SEND.itemSize / type.layout.size;
  return { whole, kind: SEND.kind, type, counts: counts.map((count) => count * perItem) };
}

/** A root that refuses its own buffer says so, for the others would wait for it. */
function announce(comm: Comm, send: unknown, varying: boolean, deal: Deal): Plan {
  const { peers, inter } = comm.shape;
  const headers = new Float64Array(peers * Field.Length);
  const dealHeaders = () => deal(headers, inter ? null : new Float64Array(Field.Length));
  let plan: Plan;
  try {
    plan = planShares(comm, send, varying);
  } catch (error) {
    headers.fill(REFUSED);
    dealHeaders();
    throw error;
  }
  const { kind, type, counts } = plan;
  // Between groups there is always a text, since the root's own group isn't told whether there is.
  const text = type.predefined ? ' '.repeat(Number(inter)) : describeType(type);
  const textBytes = Buffer.byteLength(text);
  const kindIndex = FIXED_KINDS.includes(kind) ? FIXED_KINDS.indexOf(kind) : RECORDS;
  counts.forEach((count, rank) =>
    headers.set([kindIndex, type.predefined ? type.id : -1, count, textBytes], rank * Field.Length),
  );
  dealHeaders();
  if (textBytes > 0) deal(Buffer.from(text.repeat(peers)), inter ? null : Buffer.alloc(textBytes));
  return plan;
}

function listen(deal: Deal): Share {
  const header = new Float64Array(Field.Length);
  deal(null, header);
  if (header[Field.Kind] === REFUSED) {
    fail('MPI_ERR_BUFFER', "the root's send buffer was refused. The root's own error says why.");
  }
  const textBytes = header[Field.TextBytes];
  let type: Datatype | null | undefined = PREDEFINED_TYPES[header[Field.Type]];
  if (textBytes > 0 && Number.isInteger(textBytes)) {
    const text = Buffer.alloc(textBytes);
    deal(null, text);
    if (header[Field.Type] < 0) type = typeDescribed(text.toString());
  }
  const kind =
    header[Field.Kind] === RECORDS && type ? recordKindOf(type) : FIXED_KINDS[header[Field.Kind]];
  if (!type || !kind) {
    fail(
      'MPI_ERR_OTHER',
      `the root made another call. If one rank leaves out the receive buffer of ${context.call}, all must.`,
    );
  }
  return { kind, type, count: checkInteger(header[Field.Count], "the root's count", COUNT) };
}

/** Every rank calls it. Gives the buffer to send, at the root, and the share, where one arrives. */
export function announceShares(
  comm: Comm,
  root: number,
  send: unknown,
  varying: boolean,
  deal: Deal,
): { whole: unknown; share: Share | null } {
  if (isRoot(comm, root)) {
    const { whole, kind, type, counts } = announce(comm, send, varying, deal);
    return { whole, share: comm.shape.inter ? null : { kind, type, count: counts[root] } };
  }
  if (root >= 0) return { whole: null, share: listen(deal) };
  deal(null, null);
  deal(null, null);
  return { whole: null, share: null };
}
