/** Gets a rank's output out of the process, whose event loop may never turn again. */
import { fstatSync, writeSync } from 'node:fs';

const STDOUT = 1;
export const STDERR = 2;

/** Returns once all is written, even if some process has made the descriptor nonblocking. */
export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

interface Chunk {
  readonly chunk: string | Uint8Array;
  readonly encoding: BufferEncoding;
}

function writeChunk(descriptor: number, { chunk, encoding }: Chunk): void {
  writeAll(descriptor, typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
}

const directStreams = new Map<number, NodeJS.WriteStream>();

/**
 * Node queues what doesn't fit into a pipe until the event loop turns; files and terminals it
 * writes at once. This makes pipes behave like those.
 */
export function writeOutputDirectly(): void {
  for (const descriptor of [STDOUT, STDERR]) {
    const file = fstatSync(descriptor);
    if (!file.isFIFO() && !file.isSocket()) continue;
    const stream = descriptor === STDOUT ? process.stdout : process.stderr;
    // A worker's streams lead to the main thread, not to the descriptor.
    if ((stream as { fd?: number }).fd !== descriptor) continue;

    const write = (chunks: readonly Chunk[], done: (error?: Error) => void): void => {
      try {
        for (const chunk of chunks) writeChunk(descriptor, chunk);
      } catch (error) {
        done(error as Error);
        return;
      }
      done();
    };
    stream._writev = write;
    stream._write = (chunk: Chunk['chunk'], encoding, done) => {
      write([{ chunk, encoding }], done);
    };
    directStreams.set(descriptor, stream);
  }
}

/** Writes what is held by a corked stream, or by one that was backed up before `init()`. */
export function flushOutput(): void {
  for (const [descriptor, stream] of directStreams) {
    const { writableBuffer = [] } = stream as { writableBuffer?: Chunk[] };
    for (const chunk of writableBuffer) writeChunk(descriptor, chunk);
  }
  directStreams.clear();
}
