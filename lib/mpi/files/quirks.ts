/** What keeps the libraries' I/O layers from crashing, hanging or misreading a path. */
import { statfsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isWithin, POSITIVE_INT } from '../../core/arguments.js';
import { infoList, type Info } from '../../core/info.js';
import type { Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { withDefaults } from '../../loader/guard.js';
import { openLibrary } from '../../loader/index.js';
import { identifyLibrary, isOlderThan } from '../../vendors/library.js';
import { externalSize, failUnconvertible } from '../datatypes/external32.js';
import type { Datarep } from './views.js';

const LONGEST_NAME = 255;
const LONGEST_PATH = 4095;
/** Open MPI 4 prints the path and a suffix into 256 bytes, unchecked. */
const LONGEST_PATH_IN_OPEN_MPI_4 = 235;
const NFS_MAGIC = 0x6969;
const FILE_SYSTEM_PREFIX = /^(ufs|nfs|lustre|gpfs|daos|pvfs2|panfs|xfs|ime|quobyte|testfs):/i;

function isOnNfs(path: string): boolean {
  try {
    return statfsSync(dirname(path)).type === NFS_MAGIC;
  } catch {
    return false; // The library will tell what is wrong with the folder.
  }
}

/** `path` as the library must be given it. Throws if it is too long. */
export function pathForLibrary(path: string): string {
  const { title } = identifyLibrary();
  const longest = isOlderThan('openmpi', '5') ? LONGEST_PATH_IN_OPEN_MPI_4 : LONGEST_PATH;
  if (Buffer.byteLength(basename(path)) > LONGEST_NAME) {
    fail('MPI_ERR_BAD_FILE', `the name is too long: the limit is ${LONGEST_NAME} bytes.`);
  }
  if (Buffer.byteLength(path) > longest) {
    const detail = `the path is too long: ${title} takes ${longest} bytes. Use a relative one.`;
    fail('MPI_ERR_BAD_FILE', detail);
  }
  // MPICH takes whatever stands before the first colon for the name of a file system.
  const isMisread =
    openLibrary().abi === 'mpich' && path.includes(':') && !FILE_SYSTEM_PREFIX.test(path);
  return isMisread ? `${isOnNfs(path) ? 'nfs' : 'ufs'}:${path}` : path;
}

/**
 * Open MPI joins nearby pieces into one access by reading what lies between them. Before 5.0.6 it
 * writes that back without a lock, over what other ranks have written meanwhile; before 4.1.5 such
 * a read can miss data.
 */
function sievingSettings(): Record<string, string> {
  return {
    ...(isOlderThan('openmpi', '5.0.6') && { OMPI_MCA_fbtl_posix_write_datasieving: '0' }),
    ...(isOlderThan('openmpi', '4.1.5') && { OMPI_MCA_fbtl_posix_read_datasieving: '0' }),
  };
}

let isLoaded = false;

/** Runs a call that may load Open MPI's I/O layer, which reads its settings only then. */
export function mayLoadIo<Result>(call: () => Result): Result {
  return isLoaded ? call() : withDefaults(sievingSettings(), call);
}

/** For a call that has surely loaded it, if it returns. */
export function loadsIo<Result>(call: () => Result): Result {
  const result = mayLoadIo(call);
  isLoaded = true;
  return result;
}

const NUMERIC_HINT = /^(cb_nodes|cb_block_size|(cb|ind_rd|ind_wr)_buffer_size)$/;

/** As `infoList`. Libraries read `'16M'` as 16, and divide by these numbers unchecked. */
export function fileHints(info?: Info): string[] {
  const list = infoList(info);
  for (let i = 0; i < list.length; i += 2) {
    const [key, value] = [list[i], list[i + 1]];
    // Open MPI's way to say that the choice is its own.
    if (!NUMERIC_HINT.test(key) || (key === 'cb_nodes' && value === '-1')) continue;
    if (/^\d+$/.test(value) && isWithin(Number(value), POSITIVE_INT)) continue;
    const allowed = `a whole number from 1 to ${POSITIVE_INT.max}, in digits`;
    fail('MPI_ERR_INFO_VALUE', `info['${key}'] is '${value}', but must be ${allowed}.`);
  }
  return list;
}

/** MPICH converts nothing in the background, and so would move numbers with their bytes reversed. */
export function convertsInBackground(): boolean {
  return openLibrary().abi !== 'mpich';
}

/** The calls in which MPICH converts nothing, and for which no other can stand in. */
const UNCONVERTED_IN_MPICH = /^(i.*All|readOrdered)$/;

/** Refuses an access that the library would make to the wrong memory, or leave unconverted. */
export function checkMovable(type: Datatype, datarep: Datarep, call: string): void {
  const { size, extent, trueLb, trueExtent } = type.layout;
  const converts = datarep === 'external32';
  // Libraries move as many bytes as the items have in memory, whatever they have converted.
  if (converts && externalSize(1, type) !== size) failUnconvertible(type);
  if (size === 0 || openLibrary().abi !== 'mpich') return;
  if (converts && UNCONVERTED_IN_MPICH.test(call)) {
    const detail = 'this library does not convert external32 in this call. Use a blocking At form.';
    fail('MPI_ERR_UNSUPPORTED_OPERATION', detail);
  }
  // MPICH takes data without holes to begin at the pointer, and any data when it converts a copy.
  if (converts ? trueLb !== 0 || extent < 0 : trueLb < 0 && size === trueExtent) {
    fail(
      'MPI_ERR_UNSUPPORTED_OPERATION',
      `this library would misplace a ${type.label} here. Use a type whose data runs forward from ` +
        "byte 0, and the buffer's offset.",
    );
  }
}

/** The most that Linux moves in one system call. In the background, libraries make only one. */
export const LONGEST_IN_BACKGROUND = 2 ** 31 - 4096;
/** Up to here, handing a write to the library's thread gains nothing. */
const SMALL_WRITE_BYTES = 65_536;
/** Room for what others write meanwhile. */
const SPARE_BYTES = 2 ** 28;

/**
 * Whether to leave a write to the background. If it fails there, MPICH waits for ever and Open MPI
 * crashes, so one that may run out of space is made at once, where it can fail with an error.
 */
export function suitsBackground(path: string, bytes: number, ranks: number): boolean {
  if (bytes <= SMALL_WRITE_BYTES) return false;
  const local = path.replace(FILE_SYSTEM_PREFIX, '');
  try {
    const { bavail, bsize } = statfsSync(local);
    return statSync(local).isFile() && bavail * bsize > bytes * ranks + SPARE_BYTES;
  } catch {
    return false;
  }
}
