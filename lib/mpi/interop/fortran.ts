/** Fortran handles: plain integers, by which another native addon can use the same objects. */
import { native } from '../../core/addon.js';
import { C_INT, checkInteger } from '../../core/arguments.js';
import { addMethods } from '../../core/mixin.js';
import { Datatype } from '../../core/types/datatype.js';
import { enter } from '../../errors/errors.js';
import { adoptComm } from '../communicators/adopt.js';
import { Comm } from '../communicators/comm.js';
import { adoptGroup, checkGroup, Group } from '../communicators/groups.js';
import { typeOfHandle } from '../datatypes/decoding.js';

declare module '../../core/addon.js' {
  interface Addon {
    commToFortran(comm: number): number;
    groupToFortran(group: number): number;
    typeToFortran(type: number): number;
    commFromFortran(handle: number): number | null;
    groupFromFortran(handle: number): number | null;
    typeFromFortran(handle: number): number | null;
  }
}

class CommHandles {
  /** The Fortran handle, which is valid until this is freed. `MPI_Comm_c2f` */
  c2f(this: Comm): number {
    this.open('c2f');
    return native.commToFortran(this.id);
  }
}

class GroupHandles {
  /** `MPI_Group_c2f` */
  c2f(this: Group): number {
    enter('c2f');
    return native.groupToFortran(checkGroup(this, 'the group').id);
  }
}

class TypeHandles {
  /** `MPI_Type_c2f` */
  c2f(this: Datatype): number {
    enter('c2f');
    return native.typeToFortran(this.use('the datatype'));
  }
}

function converter<T>(
  call: string,
  find: (handle: number) => number | null,
  adopt: (id: number) => T,
): { f2c(handle: number): T | null } {
  return {
    f2c(handle): T | null {
      enter(call);
      const id = find(checkInteger(handle, 'handle', C_INT));
      return id === null ? null : adopt(id);
    },
  };
}

declare module '../communicators/comm.js' {
  interface Comm extends CommHandles {}
}
declare module '../communicators/groups.js' {
  interface Group extends GroupHandles {}
}
declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends TypeHandles {}
}

addMethods(Comm, CommHandles);
addMethods(Group, GroupHandles);
addMethods(Datatype, TypeHandles);
Object.assign(
  Comm,
  converter(
    'Comm.f2c',
    (n) => native.commFromFortran(n),
    (id) => adoptComm(id, null),
  ),
);
Object.assign(
  Group,
  converter('Group.f2c', (n) => native.groupFromFortran(n), adoptGroup),
);
Object.assign(
  Datatype,
  converter('Datatype.f2c', (n) => native.typeFromFortran(n), typeOfHandle),
);
