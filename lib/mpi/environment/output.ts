/** Gets a rank's output out of the process, whose event loop may never turn again. */
import { writeSync } from 'node:fs';

const STREAMS = ['stdout', 'stderr'] as const;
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

/** `null` in a worker, whose streams lead to the main thread and not to a descriptor. */
function descriptorOf(stream: NodeJS.WriteStream): number | null {
  return (stream as { fd?: number }).fd ?? null;
}

function writeDirectly(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  const descriptor = descriptorOf(stream);
  if (descriptor === null) return stream;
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
  return stream;
}

/** A pipe's stream is a `net.Socket`, so none exists before that module is loaded. */
function mayHavePipeStreams(): boolean {
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  return moduleLoadList?.includes('NativeModule net') ?? true;
}

/**
 * Node queues what doesn't fit into a pipe until the event loop turns, and so it does with the rest
 * of a write to a terminal that a signal has cut short. This makes every write finish before it
 * returns.
 */
export function writeOutputDirectly(): void {
  for (const name of STREAMS) {
    const create = Object.getOwnPropertyDescriptor(process, name)?.get?.bind(process);
    if (create === undefined || mayHavePipeStreams()) {
      writeDirectly(process[name]);
      continue;
    }
    // Making the streams takes milliseconds, which a rank that prints nothing need not spend.
    let stream: NodeJS.WriteStream | undefined;
    const get = (): NodeJS.WriteStream =>
      (stream ??= writeDirectly(create() as NodeJS.WriteStream));
    Object.defineProperty(process, name, { get });
  }
}

/** Writes what is held by a corked stream, or by one that was backed up before `init()`. */
export function flushOutput(): void {
  for (const name of STREAMS) {
    const descriptor = descriptorOf(process[name]);
    if (descriptor === null) continue;
    const { writableBuffer = [] } = process[name] as { writableBuffer?: Chunk[] };
    for (const chunk of writableBuffer) writeChunk(descriptor, chunk);
  }
}
