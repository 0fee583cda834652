/** The hints of the job. */
import { native } from '../../core/addon.js';
import { infoFrom, type Info } from '../../core/info.js';
import { enter } from '../../errors/errors.js';

declare module '../../core/addon.js' {
  interface Addon {
    environmentInfo(): string[];
  }
}

/** What the library knows of how the job was started; some know nothing. `MPI_INFO_ENV` */
export function environmentInfo(): Info {
  enter('environmentInfo');
  return infoFrom(native.environmentInfo());
}
