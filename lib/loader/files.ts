/** Reads files that may be absent, as much under /proc and /sys is in a container. */
import { readFileSync, readlinkSync } from 'node:fs';

function orNull(read: () => string): string | null {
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
