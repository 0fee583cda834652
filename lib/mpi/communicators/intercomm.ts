import { native } from '../../core/addon.js';
import { Comm } from './comm.js';
import { adoptGroup, type Group } from './groups.js';

declare module '../../core/addon.js' {
  interface Addon {
    commRemoteGroup(comm: number): number;
  }
}

/** A communicator between two groups. Sources, destinations and roots are remote ranks. */
export class Intercomm extends Comm {
  /** `MPI_Comm_remote_size` */
  get remoteSize(): number {
    return this.shapeFor('remoteSize').peers;
  }

  /** `MPI_Comm_remote_group` */
  remoteGroup(): Group {
    this.open('remoteGroup');
    return adoptGroup(native.commRemoteGroup(this.id));
  }
}
