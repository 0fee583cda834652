/** The `MpiFile` class. Its reads, writes, views and pointers are added by the files beside this. */
import { fileURLToPath } from 'node:url';
import { native } from '../../core/addon.js';
import {
  C_INT,
  checkBoolean,
  checkInteger,
  checkOptions,
  type Range,
} from '../../core/arguments.js';
import type { View } from '../../core/buffers/types.js';
import { CollectiveHandle } from '../../core/collective-handle.js';
import type { Summary } from '../../core/display.js';
import { FREED } from '../../core/handle.js';
import { onFinalize } from '../../core/hooks.js';
import type { Info } from '../../core/info.js';
import { BYTE } from '../../core/types/predefined.js';
import { enter, fail, failType } from '../../errors/errors.js';
import { fileHints, loadsIo, mayLoadIo, pathForLibrary } from '../../vendors/file-layers.js';
import { openBlocking } from '../collectives/common.js';
import { checkComm } from '../communicators/comm.js';
import { adoptGroup, type Group } from '../communicators/groups.js';
import type { Intracomm } from '../communicators/intracomm.js';
import { Completion } from '../requests/batch.js';
import { advanceOne } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import type { Expectation } from './access.js';
import { checkMode, MODE_FLAGS, modeBits, type FileMode } from './mode.js';
import type { FileView } from './views.js';

declare module '../../core/addon.js' {
  interface Addon {
    fileOpen(comm: number, path: string, mode: number, info: string[]): number;
    fileClose(file: number): void;
    fileDelete(path: string, info: string[]): void;
    fileSync(file: number): void;
    fileSetSize(file: number, bytes: number): void;
    filePreallocate(file: number, bytes: number): void;
    fileGetSize(file: number): number;
    fileSetAtomicity(file: number, flag: number): void;
    fileGetAtomicity(file: number): number;
    fileGroup(file: number): number;
    fileToFortran(file: number): number;
    fileSetInfo(file: number, info: string[]): void;
    fileGetInfo(file: number): string[];
  }
}

export interface FileOptions extends Partial<FileMode> {
  readonly info?: Info;
}

/** A split collective between its two halves. */
export interface Split {
  /** The method that ends it. */
  readonly ending: string;
  /** Held, because MPI may use it until the end. */
  readonly data: View;
  readonly expected: Expectation;
  /** The outcome, if the first half has done all the work. */
  readonly early: Status | null;
  readonly finish: () => void;
}

export const FILE_BYTES: Range = { code: 'MPI_ERR_ARG', min: 0, max: Number.MAX_SAFE_INTEGER };

/** Every error bears the call's name, so the path goes there. */
function callOn(call: string, path: string): string {
  return `${call} of '${path}'`;
}

function checkPath(path: unknown): string {
  const text = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof text !== 'string') failType('path', 'a string or a file URL', path);
  if (text === '' || text.includes('\0')) {
    fail('MPI_ERR_BAD_FILE', 'a path cannot be empty or hold a NUL character.');
  }
  return text;
}

const openFiles = new Set<MpiFile>();

// In the order of opening, which all ranks agree on.
onFinalize(() => {
  for (const file of openFiles) file.close();
});

/** A file that the ranks of a communicator have opened together. `MPI_File` */
export class MpiFile extends CollectiveHandle {
  /** As it was given to `open`. */
  readonly path: string;
  /** `MPI_File_get_amode` */
  readonly amode: FileMode;
  /** @internal What it was opened on, which may have been freed since. */
  readonly comm: Intracomm;
  /** @internal */ readonly rank: number;
  /** @internal How many have it open. */
  readonly ranks: number;
  /** @internal Its derived types are the file's own copies. */
  view: FileView = { disp: 0, etype: BYTE, filetype: BYTE, datarep: 'native' };
  /** @internal */ split: Split | null = null;
  /** @internal */ readonly pending = new Set<Request>();

  private constructor(id: number, path: string, amode: FileMode, comm: Intracomm) {
    super(id);
    this.path = path;
    this.amode = amode;
    this.comm = comm;
    this.rank = comm.shape.rank;
    this.ranks = comm.shape.size;
    openFiles.add(this);
  }

  /** Opens a file; by default, for reading. Collective, with the same mode. `MPI_File_open` */
  static open(comm: Intracomm, path: string | URL, options: FileOptions = {}): MpiFile {
    enter('MpiFile.open');
    const name = checkPath(path);
    enter(callOn('MpiFile.open', name));
    const mode = checkMode(checkOptions(options, [...MODE_FLAGS, 'info']));
    const info = fileHints(options.info);
    if (checkComm(comm, 'comm').shape.inter) {
      fail('MPI_ERR_COMM', 'an intercommunicator cannot open a file.');
    }
    openBlocking(comm, callOn('MpiFile.open', name));
    const id = loadsIo(() => native.fileOpen(comm.id, pathForLibrary(name), modeBits(mode), info));
    return new MpiFile(id, name, mode, comm);
  }

  /** Removes a file that nobody has open. One rank calls it. `MPI_File_delete` */
  static delete(path: string | URL, info?: Info): void {
    enter('MpiFile.delete');
    const name = checkPath(path);
    enter(callOn('MpiFile.delete', name));
    const [file, hints] = [pathForLibrary(name), fileHints(info)];
    mayLoadIo(() => native.fileDelete(file, hints));
  }

  /** The open file whose `c2f()` is `handle`. Another addon's files are refused. `MPI_File_f2c` */
  static f2c(handle: number): MpiFile {
    enter('MpiFile.f2c');
    checkInteger(handle, 'handle', C_INT);
    const found = [...openFiles].find(({ id }) => native.fileToFortran(id) === handle);
    return found ?? fail('MPI_ERR_FILE', `${handle} is not the Fortran handle of an open MpiFile.`);
  }

  /** @internal Begins the public call `call`. */
  open(call: string): void {
    enter(callOn(call, this.path), this);
    if (this.id < 0) fail('MPI_ERR_FILE', 'the file has been closed.');
  }

  /** @internal Begins a collective call. */
  openCollective(call: string): void {
    progress.beforeBlocking?.(null);
    this.open(call);
    if (this.split !== null) {
      fail('MPI_ERR_OTHER', `a split collective is under way. Call ${this.split.ending}() first.`);
    }
  }

  /**
   * @internal Begins a collective call that MPI forbids while accesses are pending. It waits for
   * them, since a refusal on this rank alone would leave the others waiting.
   */
  openAtRest(call: string): void {
    this.openCollective(call);
    for (const request of this.pending) {
      while (!request.finished) advanceOne(Completion.WaitAll, request);
    }
    this.pending.clear();
    this.open(call);
  }

  /** @internal */
  requireAccess(access: 'read' | 'write'): void {
    if (this.amode[access]) return;
    const code = access === 'read' ? 'MPI_ERR_ACCESS' : 'MPI_ERR_READ_ONLY';
    fail(code, `the file was opened without { ${access}: true }.`);
  }

  /** @internal */
  requireRandomAccess(): void {
    if (!this.amode.sequential) return;
    fail(
      'MPI_ERR_UNSUPPORTED_OPERATION',
      'a sequential file has only Shared and Ordered accesses.',
    );
  }

  /** @internal Libraries would divide by the view's size. */
  requireData(): void {
    if (this.view.filetype.layout.size === 0) fail('MPI_ERR_TYPE', "this rank's view is empty.");
  }

  /** The size in bytes. `MPI_File_get_size` */
  getSize(): number {
    this.open('getSize');
    return native.fileGetSize(this.id);
  }

  /** Cuts or extends the file to `bytes`. Collective. `MPI_File_set_size` */
  setSize(bytes: number): void {
    this.#openResize('setSize');
    native.fileSetSize(this.id, checkInteger(bytes, 'bytes', FILE_BYTES));
  }

  /** Reserves storage for the first `bytes`. Collective. `MPI_File_preallocate` */
  preallocate(bytes: number): void {
    this.#openResize('preallocate');
    native.filePreallocate(this.id, checkInteger(bytes, 'bytes', FILE_BYTES));
  }

  #openResize(call: string): void {
    this.openAtRest(call);
    this.requireAccess('write');
    this.requireRandomAccess();
  }

  /** Puts this rank's writes on the storage device. Collective. `MPI_File_sync` */
  sync(): void {
    this.openAtRest('sync');
    // Libraries refuse to sync a file that can't have been written.
    if (this.amode.write) native.fileSync(this.id);
  }

  /** Whether overlapping accesses act as if one came first. Collective. `MPI_File_set_atomicity` */
  setAtomicity(atomic: boolean): void {
    this.openCollective('setAtomicity');
    native.fileSetAtomicity(this.id, Number(checkBoolean(atomic, 'atomic')));
  }

  /** `MPI_File_get_atomicity` */
  getAtomicity(): boolean {
    this.open('getAtomicity');
    return native.fileGetAtomicity(this.id) !== 0;
  }

  /** The ranks that opened the file. `MPI_File_get_group` */
  group(): Group {
    this.open('group');
    return adoptGroup(native.fileGroup(this.id));
  }

  /** The Fortran handle, by which another addon can use the file. `MPI_File_c2f` */
  c2f(): number {
    this.open('c2f');
    return native.fileToFortran(this.id);
  }

  /** @internal */
  protected writeHints(info: Info): void {
    this.openCollective('setInfo');
    const hints = fileHints(info);
    native.fileSetInfo(this.id, hints);
  }

  /** @internal */
  protected readHints(): string[] {
    return native.fileGetInfo(this.id);
  }

  /** @internal */
  protected override summary(): Summary {
    return { path: this.path };
  }

  /** Completes the accesses under way and closes the file. Collective. `MPI_File_close` */
  close(): void {
    this.free();
  }

  /** @internal */
  replaceView(view: FileView): void {
    for (const type of [this.view.etype, this.view.filetype]) if (!type.predefined) type.free();
    this.view = view;
  }

  /** @internal */
  protected release(): void {
    this.split?.finish();
    this.openAtRest('close');
    const { id } = this;
    // A close that fails can't be tried again.
    this.id = FREED;
    openFiles.delete(this);
    native.fileClose(id);
    this.replaceView({ ...this.view, etype: BYTE, filetype: BYTE });
  }
}
