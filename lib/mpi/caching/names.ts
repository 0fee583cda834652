/** Names for objects, which debuggers and other languages see too. */
import { native } from '../../core/addon.js';
import { addMethods } from '../../core/mixin.js';
import { Datatype } from '../../core/types/datatype.js';
import { enter, fail, failType } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';

declare module '../../core/addon.js' {
  interface Addon {
    commSetName(comm: number, name: string): void;
    commGetName(comm: number): string;
    typeSetName(type: number, name: string): void;
    typeGetName(type: number): string;
  }
}

/** The least that any library keeps. They cut a longer name short without a word. */
const LONGEST_NAME = 63;

export function checkName(name: unknown): string {
  if (typeof name !== 'string') failType('name', 'a string', name);
  const bytes = Buffer.byteLength(name);
  if (bytes > LONGEST_NAME)
    fail('MPI_ERR_ARG', `the name has ${bytes} bytes, but the limit is ${LONGEST_NAME}.`);
  if (name.includes('\0')) fail('MPI_ERR_ARG', 'a name cannot hold a NUL character.');
  return name;
}

class CommNames {
  /** Names it, in this process only. `MPI_Comm_set_name` */
  setName(this: Comm, name: string): void {
    this.open('setName');
    native.commSetName(this.id, checkName(name));
  }

  /** Empty if it has none. `MPI_Comm_get_name` */
  getName(this: Comm): string {
    this.open('getName');
    return native.commGetName(this.id);
  }
}

class TypeNames {
  /** `MPI_Type_set_name` */
  setName(this: Datatype, name: string): void {
    enter('setName');
    native.typeSetName(this.use('the datatype'), checkName(name));
  }

  /** Empty if it has none. `MPI_Type_get_name` */
  getName(this: Datatype): string {
    enter('getName');
    return native.typeGetName(this.use('the datatype'));
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends CommNames {}
}
declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends TypeNames {}
}

addMethods(Comm, CommNames);
addMethods(Datatype, TypeNames);
