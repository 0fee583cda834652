/** What keeps the libraries' I/O layers from crashing, hanging or misreading a path. */
import { statfsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { identifyLibrary } from '../environment/library.js';
import { fail } from '../errors.js';
import { openLibrary } from '../loader/index.js';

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
  const { vendor, version, title } = identifyLibrary();
  const isOpenMpi4 = vendor === 'openmpi' && Number.parseInt(version, 10) < 5;
  const longest = isOpenMpi4 ? LONGEST_PATH_IN_OPEN_MPI_4 : LONGEST_PATH;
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
