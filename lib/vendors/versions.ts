/** Ranges of versions of the libraries. Nothing here loads one. */

/** Who made the library. `'other'` is one that has MPICH's or Open MPI's ABI under another name. */
export type Vendor = 'mpich' | 'openmpi' | 'intel' | 'mvapich' | 'cray' | 'other';

/** Some versions of one vendor's MPI. The family is MPICH and all that is derived from it. */
export interface Versions {
  readonly vendor: Exclude<Vendor, 'other'> | 'mpich-family';
  /** The first version that is included. */
  readonly from?: string;
  /** The first version that is no longer included. */
  readonly before?: string;
}

/** A library, or an installation of one. */
export interface Release {
  readonly vendor: Vendor;
  readonly version: string;
  readonly abi?: string;
}

export const VENDOR_NAMES: Readonly<Record<Vendor | Versions['vendor'], string>> = {
  mpich: 'MPICH',
  'mpich-family': 'MPICH and its derivatives',
  openmpi: 'Open MPI',
  intel: 'Intel MPI',
  mvapich: 'MVAPICH',
  cray: 'Cray MPICH',
  other: 'MPI',
};

const numbersOf = (version: string): number[] => version.split('.').map((n) => parseInt(n, 10));

// By hand, since the first `localeCompare` of a process loads ICU's collation data.
function isAtLeast(version: string, least: string): boolean {
  const own = numbersOf(version);
  const lead = numbersOf(least).map((number, i) => (own[i] || 0) - number);
  return (lead.find((difference) => difference !== 0) ?? 0) >= 0;
}

/** Whether `release` is one of these versions of that vendor. */
export function isOneOf(release: Release, { vendor, from, before }: Versions): boolean {
  // A library of unknown make is taken to have the faults of the one whose ABI it has.
  const isOpenMpi = release.vendor === 'openmpi' || release.abi === 'openmpi';
  const family = isOpenMpi ? 'openmpi' : 'mpich-family';
  return (
    (vendor === release.vendor || vendor === family) &&
    (from === undefined || isAtLeast(release.version, from)) &&
    (before === undefined || !isAtLeast(release.version, before))
  );
}
