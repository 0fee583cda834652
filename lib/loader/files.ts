/** Looks at files that may be absent, as much under /proc and /sys is in a container. */
import { fstatSync, readFileSync, readlinkSync, statSync } from 'node:fs';

function orNull<T>(read: () => T): T | null {
  try {
    return read();
  } catch {
    return null;
  }
}

export function readText(path: string): string | null {
  return orNull(() => readFileSync(path, 'utf8'));
}

export function readLink(path: string): string | null {
  return orNull(() => readlinkSync(path));
}

export function isSocket(descriptor: number): boolean {
  // Node's `realpathSync` looks at what the last `stat` without `bigint` found, and after a socket
  // stops following links. Deno refuses `fstat` on a descriptor that it did not open.
  const answer = orNull(() => fstatSync(descriptor, { bigint: true }).isSocket());
  return answer ?? readLink(`/proc/self/fd/${descriptor}`)?.startsWith('socket:') ?? false;
}

export function isExecutable(path: string): boolean {
  const file = orNull(() => statSync(path));
  return file !== null && file.isFile() && (file.mode & 0o111) !== 0;
}
