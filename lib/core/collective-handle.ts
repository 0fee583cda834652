/** What a communicator, a window and a file have in common. */
import { Subject } from './error-handlers.js';
import { infoFrom, type Info } from './info.js';

/** An object that several ranks make together, and give hints to together. */
export abstract class CollectiveHandle extends Subject {
  /** @internal Makes the collective call that `setInfo` has opened. */
  protected abstract writeHints(info: Info): void;

  /** @internal Keys and values in turn. */
  protected abstract readHints(): string[];

  /**
   * Changes the given hints, and leaves the others. Collective.
   * `MPI_Comm_set_info`, `MPI_Win_set_info`, `MPI_File_set_info`
   */
  setInfo(info: Info): void {
    this.open('setInfo');
    this.writeHints(info);
  }

  /** The hints that the library is using. `MPI_Comm_get_info`, `MPI_Win_get_info`, `MPI_File_get_info` */
  getInfo(): Info {
    this.open('getInfo');
    return infoFrom(this.readHints());
  }
}
