/** Writes and reads the blocks of an array in one .npy file, by collective MPI-IO. */
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { MAX, MpiError, MpiFile, type ErrorCode, type Intracomm } from '../../index.js';
import { everywhere } from './agreement.js';
import { planCopy } from './copy.js';
import { Datatypes } from './datatypes.js';
import { newArray } from './elements.js';
import { fail, Mistake } from './errors.js';
import type { Family } from './family.js';
import { formatHeader, readHeader, type Header } from './npy.js';
import type { TypedArray } from './types.js';
import {
  denseView,
  partOf,
  permute,
  slabsOf,
  transposed,
  volumeOf,
  type Cells,
  type View,
} from './views.js';

/**
 * A block passes through a buffer of this many cells. That bounds the library's own memory too,
 * which may list every piece of a view.
 */
const SLAB_CELLS = 2 ** 20;

const SYSTEM_ERRORS: Record<string, ErrorCode> = {
  EACCES: 'MPI_ERR_ACCESS',
  EDQUOT: 'MPI_ERR_QUOTA',
  ENOENT: 'MPI_ERR_NO_SUCH_FILE',
  ENOSPC: 'MPI_ERR_NO_SPACE',
  EPERM: 'MPI_ERR_ACCESS',
  EROFS: 'MPI_ERR_READ_ONLY',
};

/** Runs a step on the file. If it fails on any rank, all throw an error that names the file. */
function onFile<T>(comm: Intracomm, call: 'save' | 'load', path: string, step: () => T): T {
  return everywhere(comm, call, () => {
    try {
      return step();
    } catch (cause) {
      const what = `can't ${call === 'save' ? 'write' : 'read'} '${path}'`;
      if (cause instanceof MpiError) {
        throw new Mistake(cause.code, `${what}: ${cause.message}`, { cause });
      }
      const known = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0);
      if (known === undefined) throw cause;
      const [name, meaning] = known;
      throw new Mistake(SYSTEM_ERRORS[name] ?? 'MPI_ERR_IO', `${what}: ${meaning}.`, { cause });
    }
  });
}

/** Moves one slab, which is empty on a rank that has run out of them. */
type Move = (slab: Cells, inBlock: View | null) => void;

/**
 * Points the file's view at each slab of this rank's block in turn. All ranks take equally many
 * turns, and none leaves early on an error, since each turn is collective.
 */
function forEachSlab(
  { comm, element, distribution }: Family,
  file: MpiFile,
  { start, fortranOrder }: Pick<Header, 'start' | 'fortranOrder'>,
  move: Move,
): void {
  const { shape, box, view } = distribution;
  const axes = fortranOrder ? [...shape.keys()].reverse() : [...shape.keys()];
  const block = transposed(view, axes);
  const slabs = box === null ? [] : slabsOf(block.shape, SLAB_CELLS);
  const turns = comm.allreduce(slabs.length, MAX);
  const buffer = newArray(element, slabs.length > 0 ? volumeOf(slabs[0].shape) : 0);
  const inFile = partOf(denseView(permute(shape, axes)), {
    start: box === null ? [] : permute(box.start, axes),
    shape: block.shape,
  });

  const errors: unknown[] = [];
  for (let turn = 0; turn < turns; turn++) {
    const slab = slabs.at(turn);
    using types = new Datatypes(element);
    const items = slab && types.itemsOf(partOf(inFile, slab));
    const cells = denseView(slab?.shape ?? [0]);
    const data = (buffer as Uint8Array).subarray(0, volumeOf(cells.shape));
    try {
      file.setView(start + (items?.offset ?? 0) * element.bytes, element.type, items?.type);
      move({ ...cells, data }, slab ? partOf(block, slab) : null);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** The file to replace, which for a link is the one that it leads to, and its permissions. */
function prepareTarget(path: string): { target: string; mode: number | null } {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() === false || path.endsWith('/')) {
    const kind = stats?.isDirectory() === false ? 'not a regular file' : 'a folder';
    fail('MPI_ERR_BAD_FILE', `'${path}' is ${kind}.`);
  }
  if (stats !== undefined) accessSync(path, constants.W_OK);
  const isLink = stats !== undefined && lstatSync(path).isSymbolicLink();
  const target = isLink ? realpathSync(path) : path;
  accessSync(dirname(target), constants.W_OK);
  // A job that was killed may have left a longer one.
  rmSync(draftOf(target), { force: true });
  return { target, mode: stats?.mode ?? null };
}

function draftOf(path: string): string {
  return `${path}.partial`;
}

/** Writes a draft, which takes the name once every rank's part is on the disk. */
export function saveBlocks(family: Family, data: TypedArray, path: string): void {
  const { comm, element, distribution } = family;
  const step = <T>(work: () => T) => onFile(comm, 'save', path, work);
  const onFirst = <T>(work: () => T) => step(() => (comm.rank === 0 ? work() : null));
  const prepared = onFirst(() => prepareTarget(path));
  const { target, mode } = comm.objects.bcast(prepared, 0);
  const draft = draftOf(target);
  const header = formatHeader(element, distribution.shape);
  try {
    const file = step(() => MpiFile.open(comm, draft, { write: true, create: true }));
    try {
      onFirst(() => {
        if (mode !== null) chmodSync(draft, mode);
        file.writeAt(0, header);
      });
      step(() =>
        forEachSlab(family, file, { start: header.length, fortranOrder: false }, (slab, from) => {
          if (from !== null) planCopy(from, slab)(data, slab.data);
          file.writeAtAll(0, slab.data);
        }),
      );
      step(() => file.sync());
    } finally {
      step(() => file.close());
    }
    onFirst(() => renameSync(draft, target));
  } catch (error) {
    if (comm.rank === 0 && existsSync(draft)) rmSync(draft);
    throw error;
  }
}

/** Read by one rank for all. */
export function loadHeader(comm: Intracomm, path: string): Header {
  const header = onFile(comm, 'load', path, () => (comm.rank === 0 ? readHeader(path) : null));
  return comm.objects.bcast(header, 0);
}

function swapBytes({ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT }: TypedArray): void {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  if (BYTES_PER_ELEMENT === 2) bytes.swap16();
  else if (BYTES_PER_ELEMENT === 4) bytes.swap32();
  else bytes.swap64();
}

export function loadBlocks(family: Family, data: TypedArray, path: string, header: Header): void {
  const step = <T>(work: () => T) => onFile(family.comm, 'load', path, work);
  // Not every library's open fails on all ranks when one host lacks the file.
  step(() => accessSync(path, constants.R_OK));
  using file = step(() => MpiFile.open(family.comm, path));
  step(() => {
    forEachSlab(family, file, header, (slab, to) => {
      file.readAtAll(0, slab.data);
      if (header.swapped) swapBytes(slab.data);
      if (to !== null) planCopy(slab, to)(slab.data, data);
    });
    // A collective read may report a full count past the end of the file.
    const end = header.start + volumeOf(header.shape) * family.element.bytes;
    if (file.getSize() < end) fail('MPI_ERR_BAD_FILE', `'${path}' was truncated while being read.`);
  });
}
