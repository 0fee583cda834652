/**
 * Loaded into the ranks of a launcher that has no room to tag many short lines. It is shown no
 * newlines, so it adds one tag to each piece that it reads, and `node-mpi run` restores them.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { takeSetting } from '../launched-rank.js';
import { ESCAPE_VARIABLE, ESCAPED_NEWLINE } from '../rank-tools.js';

const NEWLINE = 0x0a;

type Write = (...args: unknown[]) => unknown;

function escaped(data: unknown, encoding: unknown): unknown {
  if (typeof data === 'string') {
    const named = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    return escaped(Buffer.from(data, named), undefined);
  }
  if (!(data instanceof Uint8Array)) return data;
  return data.map((byte) => (byte === NEWLINE ? ESCAPED_NEWLINE : byte));
}

function escapeStream(stream: NodeJS.WriteStream): void {
  const write = stream.write.bind(stream) as Write;
  (stream as { write: unknown }).write = (data: unknown, ...rest: unknown[]) =>
    write(escaped(data, rest[0]), ...rest);
}

function escapeDirectWrites(): void {
  const writeSync = fs.writeSync as Write;
  (fs as { writeSync: unknown }).writeSync = (fd: number, data: unknown, ...rest: unknown[]) => {
    if (fd !== 1 && fd !== 2) return writeSync(fd, data, ...rest);
    // After a string come a position, which means nothing here, and an encoding.
    return writeSync(fd, escaped(data, rest[1]), ...(typeof data === 'string' ? [] : rest));
  };
  syncBuiltinESMExports();
}

if (takeSetting(ESCAPE_VARIABLE) !== undefined) {
  escapeStream(process.stdout);
  escapeStream(process.stderr);
  escapeDirectWrites();
}
