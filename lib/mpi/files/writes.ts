/** Every way to write a file. Offsets count elementary types of the view: bytes, at first. */
import type { SendBuffer } from '../../core/buffers/types.js';
import { addMethods } from '../../core/mixin.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { begin, end, start, transfer } from './access.js';
import { MpiFile } from './file.js';

/** A write past the end makes the file longer. */
class Writes {
  /** Writes at this rank's pointer. `MPI_File_write` */
  write(this: MpiFile, buffer: SendBuffer): Status {
    return transfer(this, 'write', buffer);
  }

  /** Starts a `write`. `MPI_File_iwrite` */
  iwrite(this: MpiFile, buffer: SendBuffer): Request {
    return start(this, 'iwrite', buffer);
  }

  /** Writes at `offset`. `MPI_File_write_at` */
  writeAt(this: MpiFile, offset: number, buffer: SendBuffer): Status {
    return transfer(this, 'writeAt', buffer, offset);
  }

  /** Starts a `writeAt`. `MPI_File_iwrite_at` */
  iwriteAt(this: MpiFile, offset: number, buffer: SendBuffer): Request {
    return start(this, 'iwriteAt', buffer, offset);
  }

  /** Writes at each rank's pointer, collectively. `MPI_File_write_all` */
  writeAll(this: MpiFile, buffer: SendBuffer): Status {
    return transfer(this, 'writeAll', buffer);
  }

  /** Starts a `writeAll`. `MPI_File_iwrite_all` */
  iwriteAll(this: MpiFile, buffer: SendBuffer): Request {
    return start(this, 'iwriteAll', buffer);
  }

  /** The first half of a `writeAll`. `MPI_File_write_all_begin` */
  writeAllBegin(this: MpiFile, buffer: SendBuffer): void {
    begin(this, 'writeAllBegin', buffer);
  }

  /** Completes `writeAllBegin`. `MPI_File_write_all_end` */
  writeAllEnd(this: MpiFile): Status {
    return end(this, 'writeAllEnd');
  }

  /** Writes at `offset`, collectively. `MPI_File_write_at_all` */
  writeAtAll(this: MpiFile, offset: number, buffer: SendBuffer): Status {
    return transfer(this, 'writeAtAll', buffer, offset);
  }

  /** Starts a `writeAtAll`. `MPI_File_iwrite_at_all` */
  iwriteAtAll(this: MpiFile, offset: number, buffer: SendBuffer): Request {
    return start(this, 'iwriteAtAll', buffer, offset);
  }

  /** The first half of a `writeAtAll`. `MPI_File_write_at_all_begin` */
  writeAtAllBegin(this: MpiFile, offset: number, buffer: SendBuffer): void {
    begin(this, 'writeAtAllBegin', buffer, offset);
  }

  /** Completes `writeAtAllBegin`. `MPI_File_write_at_all_end` */
  writeAtAllEnd(this: MpiFile): Status {
    return end(this, 'writeAtAllEnd');
  }

  /** Writes at the shared pointer. `MPI_File_write_shared` */
  writeShared(this: MpiFile, buffer: SendBuffer): Status {
    return transfer(this, 'writeShared', buffer);
  }

  /** Starts a `writeShared`. `MPI_File_iwrite_shared` */
  iwriteShared(this: MpiFile, buffer: SendBuffer): Request {
    return start(this, 'iwriteShared', buffer);
  }

  /** Writes at the shared pointer, collectively and in rank order. `MPI_File_write_ordered` */
  writeOrdered(this: MpiFile, buffer: SendBuffer): Status {
    return transfer(this, 'writeOrdered', buffer);
  }

  /** The first half of a `writeOrdered`. `MPI_File_write_ordered_begin` */
  writeOrderedBegin(this: MpiFile, buffer: SendBuffer): void {
    begin(this, 'writeOrderedBegin', buffer);
  }

  /** Completes `writeOrderedBegin`. `MPI_File_write_ordered_end` */
  writeOrderedEnd(this: MpiFile): Status {
    return end(this, 'writeOrderedEnd');
  }
}

declare module './file.js' {
  interface MpiFile extends Writes {}
}

addMethods(MpiFile, Writes);
