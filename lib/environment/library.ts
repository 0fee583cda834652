/** Which MPI this is. */
import { enter } from '../errors.js';
import { openLibrary } from '../loader/index.js';

/** Who made the library. `'other'` is one that has MPICH's or Open MPI's ABI under another name. */
export type Vendor = 'mpich' | 'openmpi' | 'intel' | 'mvapich' | 'cray' | 'other';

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
const VENDORS: readonly (readonly [Vendor, RegExp, string])[] = [
  ['openmpi', /^Open MPI/, 'Open MPI'],
  ['intel', /^Intel\(R\) MPI/, 'Intel MPI'],
  ['mvapich', /MVAPICH/, 'MVAPICH'],
  ['cray', /CRAY MPICH/i, 'Cray MPICH'],
  ['mpich', /^MPICH/, 'MPICH'],
];

/** `library()`, and a `title` for messages. */
export function identifyLibrary(): Library & { readonly title: string } {
  const { banner, standard, path } = openLibrary();
  const [vendor, , name] = VENDORS.find(([, mark]) => mark.test(banner)) ?? ['other', null, 'MPI'];
  const version = /\d+(?:\.\d+)+(?:(?:a|b|rc)\d+)?/.exec(banner)?.[0] ?? '';
  return { vendor, version, standard, path, title: `${name} ${version}` };
}

/** Whether the library is `vendor`'s, and of a version before `fixed`. */
export function isOlderThan(vendor: Vendor, fixed: string): boolean {
  const own = identifyLibrary();
  return own.vendor === vendor && own.version.localeCompare(fixed, 'en', { numeric: true }) < 0;
}

/** The library in use. It works before `init()` too, and then loads it without starting MPI. */
export function library(): Library {
  enter('library');
  const { vendor, version, standard, path } = identifyLibrary();
  return { vendor, version, standard, path };
}
