/** The accesses that a library cannot be trusted with. */
import { closeSync, constants, openSync, statfsSync, statSync } from 'node:fs';
import { TypeClass, type Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { readText } from '../../loader/files.js';
import { withoutFileSystem } from '../../vendors/file-layers.js';
import { hasFault } from '../../vendors/index.js';
import { elementsOf } from '../datatypes/elements.js';
import { externalSize } from '../datatypes/external32.js';
import type { MpiFile } from './file.js';
import type { FileView } from './views.js';

/** The calls that may leave numbers unconverted, and for which no other can stand in. */
const UNCONVERTED = /^(i.*All|readOrdered)$/;

/** Libraries move and skip as many bytes as the items have in memory, whatever they have converted. */
function checkConvertible(type: Datatype): void {
  const odd = elementsOf(type).find(
    (element) =>
      element !== null &&
      (externalSize(1, element) !== element.layout.size ||
        (element.typeClass === TypeClass.Pair && hasFault('externalPairsAbort'))),
  );
  if (!odd) return;
  fail(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    `this library cannot convert ${odd.label} to external32 here. Use types such as INT64 and ` +
      'INT32, or packExternal.',
  );
}

/** Refuses an access that the library would make to the wrong memory, or leave unconverted. */
export function checkMovable(type: Datatype, { datarep, filetype }: FileView, call: string): void {
  const { size, extent, trueLb, trueExtent } = type.layout;
  const converts = datarep === 'external32';
  if (converts) [type, filetype].forEach(checkConvertible);
  if (size === 0) return;
  if (converts && hasFault('external32OnlyBlocking') && UNCONVERTED.test(call)) {
    const detail = 'this library does not convert external32 in this call. Use a blocking At form.';
    fail('MPI_ERR_UNSUPPORTED_OPERATION', detail);
  }
  if (!hasFault('bufferTypeMisplaced')) return;
  // Data without holes is taken to begin at the pointer, and so is any that is converted in a copy.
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
export const SMALL_WRITE_BYTES = 65_536;
/** Room for what others write meanwhile. */
const SPARE_BYTES = 2 ** 28;

let isSizeLimited: boolean | undefined;

/**
 * Whether a write may run out of room. If it fails in the background, libraries wait for ever or
 * crash, so such a one is made at once, where it can fail with an error.
 */
export function mayFailToWrite({ path, ranks }: MpiFile, bytes: number): boolean {
  if (!hasFault('failedBackgroundWrite')) return false;
  isSizeLimited ??= /^Max file size\s+\d/m.test(readText('/proc/self/limits') ?? '');
  if (isSizeLimited) return true;
  const local = withoutFileSystem(path);
  try {
    const { bavail, bsize } = statfsSync(local);
    return !statSync(local).isFile() || bavail * bsize <= bytes * ranks + SPARE_BYTES;
  } catch {
    return true;
  }
}

/** After a write has failed. A process loses its locks on a file when it closes any descriptor of it. */
export function releaseLocks({ path }: MpiFile): void {
  if (!hasFault('failedWriteKeepsLock')) return;
  try {
    closeSync(openSync(withoutFileSystem(path), constants.O_WRONLY | constants.O_NONBLOCK));
  } catch {
    // The write's own error is the one to report.
  }
}
