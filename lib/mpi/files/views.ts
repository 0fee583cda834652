/** Which part of a file a rank sees, and where in that part its pointers stand. */
import { native } from '../../core/addon.js';
import { checkChoice, checkInteger, checkOptions, DISPLACEMENT } from '../../core/arguments.js';
import type { Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { checkType, type Datatype } from '../../core/types/datatype.js';
import { fail } from '../../errors/errors.js';
import { fileHints } from '../../vendors/file-layers.js';
import { copyOf } from '../datatypes/constructors.js';
import { externalSize } from '../datatypes/external32.js';
import { offsetsOf } from './access.js';
import { FILE_BYTES, MpiFile } from './file.js';

declare module '../../core/addon.js' {
  interface Addon {
    fileSetView(
      file: number,
      disp: number | null,
      etype: number,
      filetype: number,
      datarep: string,
      info: string[],
    ): void;
    fileGetTypeExtent(file: number, type: number): number;
    fileGetByteOffset(file: number, offset: number): number;
    fileGetDisplacement(file: number): number;
    fileSeek(file: number, offset: number): void;
    fileSeekShared(file: number, offset: number, relative: boolean): void;
    fileGetPosition(file: number): number;
    fileGetPositionShared(file: number): number;
  }
}

const DATAREPS = ['native', 'internal', 'external32'] as const;
const WHENCES = ['set', 'cur', 'end'] as const;

/** How numbers are stored: as in memory, as the library likes, or big-endian and portable. */
export type Datarep = (typeof DATAREPS)[number];

/** What a seek counts from: the view's start, the pointer, or the end of the file. */
export type Whence = (typeof WHENCES)[number];

/** From byte `disp` on, the file is tiled with `filetype`, and a rank sees only its data. */
export interface FileView {
  readonly disp: number;
  /** The elementary type: the unit of offsets and pointers. */
  readonly etype: Datatype;
  readonly filetype: Datatype;
  readonly datarep: Datarep;
}

export interface ViewOptions {
  /** `'native'` by default. The same on every rank. */
  readonly datarep?: Datarep;
  readonly info?: Info;
}

/** Libraries divide by these sizes, and loop over these extents, unchecked. */
function checkTiling(etype: Datatype, filetype: Datatype): void {
  const { size, extent, trueLb } = filetype.layout;
  if (etype.layout.size === 0) fail('MPI_ERR_TYPE', 'etype holds no data.');
  if (size % etype.layout.size !== 0) {
    fail('MPI_ERR_TYPE', `filetype's ${size} bytes are no whole number of ${etype.label}.`);
  }
  if (size > 0 && (trueLb < 0 || extent <= 0)) {
    fail('MPI_ERR_TYPE', 'filetype must run forward from its start.');
  }
}

function withOwnTypes(view: FileView): FileView {
  const copy = (type: Datatype): Datatype => (type.predefined ? type : copyOf(type));
  return { ...view, etype: copy(view.etype), filetype: copy(view.filetype) };
}

/** The first offset past the end of the file. A library may get it wrong beyond a few megabytes. */
function endOf(file: MpiFile): number {
  file.requireData();
  const size = native.fileGetSize(file.id);
  let [low, high] = [0, size];
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    if (native.fileGetByteOffset(file.id, middle) < size) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where a seek leads, from the view's start. */
function destination(file: MpiFile, offset: unknown, whence: Whence): number {
  file.requireRandomAccess();
  checkChoice(whence, 'whence', WHENCES);
  const origin =
    whence === 'set' ? 0 : whence === 'cur' ? native.fileGetPosition(file.id) : endOf(file);
  const { code, max } = offsetsOf(file);
  return origin + checkInteger(offset, 'offset', { code, min: -origin, max: max - origin });
}

class Views {
  /**
   * Sets what this rank sees, and puts the pointers at its start. Collective. For a sequential
   * file `disp` must be `'current'`: where the shared pointer stands. `MPI_File_set_view`
   */
  setView(
    this: MpiFile,
    disp: number | 'current',
    etype: Datatype,
    filetype: Datatype = etype,
    options: ViewOptions = {},
  ): void {
    this.openAtRest('setView');
    const { datarep = 'native', info } = checkOptions(options, ['datarep', 'info']);
    const hints = fileHints(info);
    checkChoice(datarep, 'datarep', DATAREPS);
    checkTiling(checkType(etype, 'etype'), checkType(filetype, 'filetype'));
    if ((disp === 'current') !== this.amode.sequential) {
      fail('MPI_ERR_ARG', "disp must be 'current' for a sequential file, and only for one.");
    }
    const given = disp === 'current' ? null : checkInteger(disp, 'disp', FILE_BYTES);
    native.fileSetView(
      this.id,
      given,
      etype.use('etype'),
      filetype.use('filetype'),
      datarep,
      hints,
    );
    const found = given ?? native.fileGetDisplacement(this.id);
    this.replaceView(withOwnTypes({ disp: found, etype, filetype, datarep }));
  }

  /** The view. Its derived types are copies, for the caller to free. `MPI_File_get_view` */
  getView(this: MpiFile): FileView {
    this.open('getView');
    return withOwnTypes(this.view);
  }

  /** The extent of `type` in the view's representation. `MPI_File_get_type_extent` */
  getTypeExtent(this: MpiFile, type: Datatype): number {
    this.open('getTypeExtent');
    const id = checkType(type, 'type').use('type');
    // Libraries answer with the extent in memory.
    const isNarrower = type.predefined && externalSize(1, type) < type.layout.size;
    if (isNarrower && this.view.datarep === 'external32') return externalSize(1, type);
    return native.fileGetTypeExtent(this.id, id);
  }

  /** The byte of the file at which `offset` of the view lies. `MPI_File_get_byte_offset` */
  getByteOffset(this: MpiFile, offset: number): number {
    this.open('getByteOffset');
    this.requireData();
    return native.fileGetByteOffset(this.id, checkInteger(offset, 'offset', offsetsOf(this)));
  }

  /** Moves this rank's pointer. `MPI_File_seek` */
  seek(this: MpiFile, offset: number, whence: Whence = 'set'): void {
    this.open('seek');
    this.requireData();
    native.fileSeek(this.id, destination(this, offset, whence));
  }

  /** Moves the shared pointer. Collective, with the same arguments. `MPI_File_seek_shared` */
  seekShared(this: MpiFile, offset: number, whence: Whence = 'set'): void {
    this.openCollective('seekShared');
    if (whence === 'cur') {
      // Another rank may have moved the pointer already, so only the library can add to it.
      this.requireRandomAccess();
      native.fileSeekShared(this.id, checkInteger(offset, 'offset', DISPLACEMENT), true);
    } else {
      native.fileSeekShared(this.id, destination(this, offset, whence), false);
    }
  }

  /** This rank's pointer, as an offset in the view. `MPI_File_get_position` */
  getPosition(this: MpiFile): number {
    this.open('getPosition');
    this.requireRandomAccess();
    return this.view.filetype.layout.size === 0 ? 0 : native.fileGetPosition(this.id);
  }

  /** The shared pointer, as an offset in the view. `MPI_File_get_position_shared` */
  getPositionShared(this: MpiFile): number {
    this.open('getPositionShared');
    this.requireRandomAccess();
    return native.fileGetPositionShared(this.id);
  }
}

declare module './file.js' {
  interface MpiFile extends Views {}
}

addMethods(MpiFile, Views);
