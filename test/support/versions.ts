import type { Versions } from './protocol.js';

/** Whether `mpi` is one of these versions of that vendor. */
export function isOneOf(
  mpi: { vendor: string; version: string },
  { vendor, from, before }: Versions,
): boolean {
  const isAtLeast = (version: string): boolean =>
    mpi.version.localeCompare(version, 'en', { numeric: true }) >= 0;
  return (
    mpi.vendor === vendor &&
    (from === undefined || isAtLeast(from)) &&
    (before === undefined || !isAtLeast(before))
  );
}
