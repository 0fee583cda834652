/** Every way to read a file. Offsets count elementary types of the view: bytes, at first. */
import type { RecvBuffer } from '../../core/buffers/types.js';
import { addMethods } from '../../core/mixin.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import { begin, end, start, transfer } from './access.js';
import { MpiFile } from './file.js';

/** Near the end of the file a read is short, and its status tells by how much. */
class Reads {
  /** Reads at this rank's pointer. `MPI_File_read` */
  read(this: MpiFile, buffer: RecvBuffer): Status {
    return transfer(this, 'read', buffer);
  }

  /** Starts a `read`. `MPI_File_iread` */
  iread(this: MpiFile, buffer: RecvBuffer): Request {
    return start(this, 'iread', buffer);
  }

  /** Reads at `offset`. `MPI_File_read_at` */
  readAt(this: MpiFile, offset: number, buffer: RecvBuffer): Status {
    return transfer(this, 'readAt', buffer, offset);
  }

  /** Starts a `readAt`. `MPI_File_iread_at` */
  ireadAt(this: MpiFile, offset: number, buffer: RecvBuffer): Request {
    return start(this, 'ireadAt', buffer, offset);
  }

  /** Reads at each rank's pointer, collectively. `MPI_File_read_all` */
  readAll(this: MpiFile, buffer: RecvBuffer): Status {
    return transfer(this, 'readAll', buffer);
  }

  /** Starts a `readAll`. `MPI_File_iread_all` */
  ireadAll(this: MpiFile, buffer: RecvBuffer): Request {
    return start(this, 'ireadAll', buffer);
  }

  /** The first half of a `readAll`. `MPI_File_read_all_begin` */
  readAllBegin(this: MpiFile, buffer: RecvBuffer): void {
    begin(this, 'readAllBegin', buffer);
  }

  /** Completes `readAllBegin`. `MPI_File_read_all_end` */
  readAllEnd(this: MpiFile): Status {
    return end(this, 'readAllEnd');
  }

  /** Reads at `offset`, collectively. `MPI_File_read_at_all` */
  readAtAll(this: MpiFile, offset: number, buffer: RecvBuffer): Status {
    return transfer(this, 'readAtAll', buffer, offset);
  }

  /** Starts a `readAtAll`. `MPI_File_iread_at_all` */
  ireadAtAll(this: MpiFile, offset: number, buffer: RecvBuffer): Request {
    return start(this, 'ireadAtAll', buffer, offset);
  }

  /** The first half of a `readAtAll`. `MPI_File_read_at_all_begin` */
  readAtAllBegin(this: MpiFile, offset: number, buffer: RecvBuffer): void {
    begin(this, 'readAtAllBegin', buffer, offset);
  }

  /** Completes `readAtAllBegin`. `MPI_File_read_at_all_end` */
  readAtAllEnd(this: MpiFile): Status {
    return end(this, 'readAtAllEnd');
  }

  /** Reads at the shared pointer. `MPI_File_read_shared` */
  readShared(this: MpiFile, buffer: RecvBuffer): Status {
    return transfer(this, 'readShared', buffer);
  }

  /** Starts a `readShared`. `MPI_File_iread_shared` */
  ireadShared(this: MpiFile, buffer: RecvBuffer): Request {
    return start(this, 'ireadShared', buffer);
  }

  /** Reads at the shared pointer, collectively and in rank order. `MPI_File_read_ordered` */
  readOrdered(this: MpiFile, buffer: RecvBuffer): Status {
    return transfer(this, 'readOrdered', buffer);
  }

  /** The first half of a `readOrdered`. `MPI_File_read_ordered_begin` */
  readOrderedBegin(this: MpiFile, buffer: RecvBuffer): void {
    begin(this, 'readOrderedBegin', buffer);
  }

  /** Completes `readOrderedBegin`. `MPI_File_read_ordered_end` */
  readOrderedEnd(this: MpiFile): Status {
    return end(this, 'readOrderedEnd');
  }
}

declare module './file.js' {
  interface MpiFile extends Reads {}
}

addMethods(MpiFile, Reads);
