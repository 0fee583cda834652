/** A window's group, name, attributes and Fortran handle. */
import { native } from '../../core/addon.js';
import { addMethods } from '../../core/mixin.js';
import { Attributes } from '../caching/attributes.js';
import { checkName } from '../caching/names.js';
import { adoptGroup, type Group } from '../communicators/groups.js';
import { Win } from './win.js';

declare module '../../core/addon.js' {
  interface Addon {
    winGroup(window: number): number;
    winSetName(window: number, name: string): void;
    winGetName(window: number): string;
    winToFortran(window: number): number;
  }
}

class Facts {
  /** The group of the communicator that it was made on. `MPI_Win_get_group` */
  group(this: Win): Group {
    this.open('group');
    return adoptGroup(native.winGroup(this.id));
  }

  /** Names it, in this process only. `MPI_Win_set_name` */
  setName(this: Win, name: string): void {
    this.open('setName');
    native.winSetName(this.id, checkName(name));
  }

  /** Empty if it has none. `MPI_Win_get_name` */
  getName(this: Win): string {
    this.open('getName');
    return native.winGetName(this.id);
  }

  /** The Fortran handle, which is valid until this is freed. `MPI_Win_c2f` */
  c2f(this: Win): number {
    this.open('c2f');
    return native.winToFortran(this.id);
  }
}

declare module './win.js' {
  interface Win extends Facts, Attributes {}
}

addMethods(Win, Facts);
addMethods(Win, Attributes);
