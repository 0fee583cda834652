/** Which MPI this is. */
import { enter } from '../errors/errors.js';
import { openLibrary } from '../loader/index.js';
import { isOneOf, VENDOR_NAMES, type Vendor, type Versions } from './versions.js';

/** The MPI library that the process uses. */
export interface Library {
  readonly vendor: Vendor;
  /** The vendor's version, such as `'4.0.2'`. `MPI_Get_library_version` */
  readonly version: string;
  /** The version of the MPI standard, such as `'4.0'`. `MPI_Get_version` */
  readonly standard: string;
  /** The file that was loaded. */
  readonly path: string;
}

// The derivatives of MPICH mention it too, so it comes last.
const VENDORS: readonly (readonly [Vendor, RegExp])[] = [
  ['openmpi', /^Open MPI/],
  ['intel', /^Intel\(R\) MPI/],
  ['mvapich', /MVAPICH/],
  ['cray', /CRAY MPICH/i],
  ['mpich', /^MPICH/],
];

/** `library()`, and a `title` for messages. */
export function identifyLibrary(): Library & { readonly title: string; readonly abi: string } {
  const { abi, banner, standard, path } = openLibrary();
  const [vendor] = VENDORS.find(([, mark]) => mark.test(banner)) ?? ['other'];
  const version = /\d+(?:\.\d+)+(?:(?:a|b|rc)\d+)?/.exec(banner)?.[0] ?? '';
  return { vendor, version, standard, path, abi, title: `${VENDOR_NAMES[vendor]} ${version}` };
}

/** Whether the library is `vendor`'s, and of a version before `fixed`. */
export function isOlderThan(vendor: Versions['vendor'], fixed: string): boolean {
  return isOneOf(identifyLibrary(), { vendor, before: fixed });
}

/** The library in use. It works before `init()` too, and then loads it without starting MPI. */
export function library(): Library {
  enter('library');
  const { vendor, version, standard, path } = identifyLibrary();
  return { vendor, version, standard, path };
}
