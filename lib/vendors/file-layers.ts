/** The paths, hints and settings with which the libraries' I/O layers neither crash nor lose data. */
import { statfsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isWithin, POSITIVE_INT } from '../core/arguments.js';
import { infoList, type Info } from '../core/info.js';
import { fail } from '../errors/errors.js';
import { withDefaults } from '../loader/guard.js';
import { hasFault } from './index.js';
import { identifyLibrary } from './library.js';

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

/** `path` as the kernel knows it. */
export function withoutFileSystem(path: string): string {
  return path.replace(FILE_SYSTEM_PREFIX, '');
}

/** `path` as the library must be given it. Throws if it is too long. */
export function pathForLibrary(path: string): string {
  const { title } = identifyLibrary();
  const longest = hasFault('shortPathsOnly') ? LONGEST_PATH_IN_OPEN_MPI_4 : LONGEST_PATH;
  if (Buffer.byteLength(basename(path)) > LONGEST_NAME) {
    fail('MPI_ERR_BAD_FILE', `the name is too long: the limit is ${LONGEST_NAME} bytes.`);
  }
  if (Buffer.byteLength(path) > longest) {
    const detail = `the path is too long: ${title} takes ${longest} bytes. Use a relative one.`;
    fail('MPI_ERR_BAD_FILE', detail);
  }
  const isMisread =
    hasFault('colonNamesFileSystem') && path.includes(':') && !FILE_SYSTEM_PREFIX.test(path);
  return isMisread ? `${isOnNfs(path) ? 'nfs' : 'ufs'}:${path}` : path;
}

/**
 * Open MPI joins nearby pieces into one access by reading what lies between them. Before 5.0.6 it
 * writes that back without a lock, over what other ranks have written meanwhile; before 4.1.5 such
 * a read can miss data.
 */
function sievingSettings(): Record<string, string> {
  return {
    ...(hasFault('sievedWriteLosesData') && { OMPI_MCA_fbtl_posix_write_datasieving: '0' }),
    ...(hasFault('sievedReadMissesData') && { OMPI_MCA_fbtl_posix_read_datasieving: '0' }),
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
