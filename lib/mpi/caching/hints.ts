/** The hints of a communicator, and of the job. */
import { native } from '../../core/addon.js';
import { infoFrom, infoList, type Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { enter } from '../../errors/errors.js';
import { Comm } from '../communicators/comm.js';

declare module '../../core/addon.js' {
  interface Addon {
    environmentInfo(): string[];
    commSetInfo(comm: number, info: string[]): void;
    commGetInfo(comm: number): string[];
  }
}

/** What the library knows of how the job was started; some know nothing. `MPI_INFO_ENV` */
export function environmentInfo(): Info {
  enter('environmentInfo');
  return infoFrom(native.environmentInfo());
}

class Hints {
  /** Changes the given hints, and leaves the others. Collective. `MPI_Comm_set_info` */
  setInfo(this: Comm, info: Info): void {
    this.open('setInfo');
    const hints = infoList(info);
    native.commSetInfo(this.id, hints);
  }

  /** The hints that the library is using. `MPI_Comm_get_info` */
  getInfo(this: Comm): Info {
    this.open('getInfo');
    return infoFrom(native.commGetInfo(this.id));
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Hints {}
}

addMethods(Comm, Hints);
