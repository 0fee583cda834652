/** Between values and the buffers that MPI moves, with faults told as errors of the current call. */
import { checkBoolean, checkOptions } from '../../core/arguments.js';
import type { SendBuffer } from '../../core/buffers/types.js';
import { ANY_TAG, PROC_NULL } from '../../core/constants.js';
import { UINT8 } from '../../core/types/predefined.js';
import { context, enter, fail, MpiError, raise, sentence } from '../../errors/errors.js';
import { atCaller } from '../../errors/stacks.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import type { Message } from '../../mpi/point-to-point/probes.js';
import type { Status } from '../../mpi/requests/status.js';
import { ClassError } from './codec/classes.js';
import { Decoder } from './codec/decode.js';
import { CloneError, encode } from './codec/encode.js';
import { allocateUnfilled } from './codec/memory.js';
import { copyEncoded, type Encoded } from './codec/message.js';

/** An object, and the envelope that it came in. */
export interface Received<T> {
  value: T;
  source: number;
  tag: number;
}

export interface CopyOptions {
  /**
   * Sends only the bytes that each typed array or `DataView` covers, and not its whole buffer. Such
   * a view arrives with a buffer of its own.
   */
  readonly trimViews?: boolean;
}

/** Whether `options` ask for trimmed views. */
export function trimIn(options: CopyOptions | undefined): boolean {
  if (options === undefined) return false;
  return checkBoolean(checkOptions(options, ['trimViews']).trimViews ?? false, 'trimViews');
}

/** A message this small has arrived whole by the time a probe sees it, so receiving cannot block. */
export const EAGER_BYTES = 960;
const WORD_BYTES = 8;

/** Memory is held as words: on Node 20 no array has more than 2^32 elements. */
export type Words = BigInt64Array<ArrayBuffer>;

export function wordsFor(bytes: number): number {
  return Math.ceil(bytes / WORD_BYTES);
}

const SLAB_WORDS = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = Infinity;

/** They may hold anything. A few are cut from a slab: making and pinning a buffer costs more than a message. */
export function allocateWords(count: number): Words {
  if (count > SLAB_WORDS / 8) return new BigInt64Array(allocateUnfilled(count * WORD_BYTES));
  if (slabUsed + count > SLAB_WORDS)
    [slab, slabUsed] = [new ArrayBuffer(SLAB_WORDS * WORD_BYTES), 0];
  slabUsed += count;
  return new BigInt64Array(slab, (slabUsed - count) * WORD_BYTES, count);
}

/** Zeros. */
export function allocateDoubles(count: number): Float64Array {
  const { buffer, byteOffset } = allocateWords(count);
  return new Float64Array(buffer, byteOffset, count).fill(0);
}

export function writeAt(words: Words, index: number, encoded: Encoded): void {
  // The padding may travel too.
  words[index + wordsFor(encoded.byteLength) - 1] = 0n;
  copyEncoded(encoded, words.buffer, words.byteOffset + index * WORD_BYTES);
}

export function decoderOf(words: Words, index = 0): Decoder {
  return new Decoder(words.buffer, words.byteOffset + index * WORD_BYTES);
}

export function asBytes(data: Words, count: number): SendBuffer {
  return { data, type: UINT8, count };
}

/** The value's getters may make other calls, after which this one's errors keep its name. */
export function encodeArgument(value: unknown, name: string, trimViews: boolean): Encoded {
  const { call, subject } = context;
  try {
    return encode(value, name, trimViews);
  } catch (error) {
    throw error instanceof CloneError
      ? atCaller(new TypeError(sentence(error.message, call)))
      : error;
  } finally {
    enter(call, subject);
  }
}

/** Larger messages get memory of their own, which is then not held on to. */
const MOST_REUSED_WORDS = 2 ** 21;
let reused: WeakRef<Words> | undefined;
/** A class's `decode` may run meanwhile, and itself send or receive. */
let isLent = false;

/** Calls `use` with room that it must not keep. Each new page would cost a fault. */
export function withRoom<T>(bytes: number, use: (words: Words) => T): T {
  const count = wordsFor(bytes);
  if (isLent || count > MOST_REUSED_WORDS) return use(allocateWords(count));
  let words = reused?.deref();
  if (words === undefined || words.length < count) {
    // A WeakRef keeps its target until the event loop turns, so there must be few of them.
    words = new BigInt64Array(2 ** Math.ceil(Math.log2(count)));
    reused = new WeakRef(words);
  }
  isLent = true;
  try {
    return use(words);
  } finally {
    isLent = false;
  }
}

/** A copy of the value as one message. */
export function messageOf(encoded: Encoded, room?: Words): SendBuffer {
  if (encoded.attachments === null) return encoded.head;
  const words = room ?? allocateWords(wordsFor(encoded.byteLength));
  writeAt(words, 0, encoded);
  return asBytes(words, encoded.byteLength);
}

export function nothingReceived(): Received<unknown> {
  return { value: null, source: PROC_NULL, tag: ANY_TAG };
}

/** The object in a message that `call` has received. */
export function open(
  decoder: Decoder,
  status: Status,
  comm: Comm,
  call: string,
): Received<unknown> {
  const { source, tag, bytes } = status;
  try {
    return { value: decoder.decode(bytes), source, tag };
  } catch (error) {
    enter(call, comm);
    const from = `from rank ${source} with tag ${tag}`;
    if (error instanceof ClassError) failUnmade(`the object ${from}`, error);
    return fail(
      'MPI_ERR_TYPE',
      `the ${bytes} bytes ${from} are not an object: ${(error as Error).message}. ` +
        'Send it with objects.send, or receive it with recv.',
    );
  }
}

export function failUnmade(what: string, { message, cause }: ClassError): never {
  const text = sentence(`${what} cannot be made: ${message}`);
  return raise(new MpiError('MPI_ERR_TYPE', text, cause === undefined ? {} : { cause }));
}

/** Reusable room for a small message. */
export class Scratch {
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #decoder: Decoder;

  constructor(readonly capacity: number) {
    this.#bytes = new Uint8Array(new ArrayBuffer(capacity));
    this.#decoder = new Decoder(this.#bytes.buffer);
  }

  /** Blocks until `message` is here. The decoder is good until the next call. */
  receive(message: Message): Decoder {
    message.mrecv(this.#bytes);
    return this.#decoder;
  }
}
