/** Sessions: groups of processes by name, without going through the world. */
import { native } from '../../core/addon.js';
import { Subject } from '../../core/error-handlers.js';
import { failFreed } from '../../core/handle.js';
import { infoFrom } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail } from '../../errors/errors.js';
import { requireFunction } from '../../vendors/functions.js';
import { hintsOf, type InfoOptions } from '../communicators/constructors.js';
import { adoptGroup, type Group } from '../communicators/groups.js';
import { ScopedBuffers } from '../point-to-point/scoped-buffers.js';
import { checkText } from './text.js';

declare module '../../core/addon.js' {
  interface Addon {
    sessionInit(info: string[]): number;
    sessionGetInfo(session: number): string[];
    sessionPsets(session: number, info: string[]): string[];
    sessionGetPsetInfo(session: number, pset: string): string[];
    groupFromPset(session: number, pset: string): number;
  }
}

/** A part of a program's own access to the named sets of processes. `MPI_Session` */
export class Session extends Subject {
  /** Opens a session. `init()` must have been called. `MPI_Session_init` */
  static init(options: InfoOptions = {}): Session {
    enter('Session.init');
    requireFunction('MPI_Session_init');
    return new Session(native.sessionInit(hintsOf(options)));
  }

  /** @internal */
  open(call: string): number {
    enter(call, this);
    return this.id < 0 ? failFreed('MPI_ERR_SESSION', 'the session') : this.id;
  }

  /** Libraries differ on an unknown name: an error of any class, or an empty group. */
  #checkPset(pset: unknown): string {
    const name = checkText(pset, 'pset');
    const known = native.sessionPsets(this.id, []);
    return (
      known.find((each) => each.toLowerCase() === name.toLowerCase()) ??
      fail('MPI_ERR_ARG', `there is no process set '${name}', only ${known.join(', ')}.`)
    );
  }

  /**
   * The names of the process sets, `'mpi://WORLD'` and `'mpi://SELF'` among them.
   * `MPI_Session_get_num_psets`, `MPI_Session_get_nth_pset`
   */
  psets(options: InfoOptions = {}): string[] {
    return native.sessionPsets(this.open('psets'), hintsOf(options));
  }

  /** Facts about a process set: its size is `mpi_size`. `MPI_Session_get_pset_info` */
  getPsetInfo(pset: string): Record<string, string> {
    return infoFrom(native.sessionGetPsetInfo(this.open('getPsetInfo'), this.#checkPset(pset)));
  }

  /** `MPI_Group_from_session_pset` */
  groupFromPset(pset: string): Group {
    return adoptGroup(native.groupFromPset(this.open('groupFromPset'), this.#checkPset(pset)));
  }

  /** The hints in use. `MPI_Session_get_info` */
  getInfo(): Record<string, string> {
    return infoFrom(native.sessionGetInfo(this.open('getInfo')));
  }

  /** Closes it. Groups and communicators made from it go on working. `MPI_Session_finalize` */
  override free(): void {
    super.free();
  }

  /** @internal */
  protected release(): void {
    // The library's session ends with MPI: native/mpi/processes/sessions.cc says why.
    native.sessionDetachBuffer(this.id);
  }
}

declare module './session.js' {
  interface Session extends ScopedBuffers {}
}

addMethods(Session, ScopedBuffers);
