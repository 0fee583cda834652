/** Going on after a process has died: the extension known as ULFM. */
import { native } from '../../core/addon.js';
import { C_INT, checkInteger, NATURAL_INT } from '../../core/arguments.js';
import { pin } from '../../core/buffers/pin.js';
import { addMethods } from '../../core/mixin.js';
import { requireFunction } from '../../vendors/functions.js';
import { adoptComm } from '../communicators/adopt.js';
import { Comm } from '../communicators/comm.js';
import type { Plain } from '../communicators/constructors.js';
import { adoptGroup, type Group } from '../communicators/groups.js';
import { newRequest, NO_STATUS } from '../requests/forms.js';
import { resume } from '../requests/interruptions.js';
import { Operation, pendingRequests } from '../requests/pending.js';
import type { Request } from '../requests/request.js';

declare module '../../core/addon.js' {
  interface Addon {
    commRevoke(comm: number): void;
    commIsRevoked(comm: number): boolean;
    commShrink(comm: number): number;
    commAgree(comm: number, flag: number): number;
    commIagree(comm: number, flag: Int32Array): void;
    commGetFailed(comm: number): number;
    commAckFailed(comm: number, count: number): number;
  }
}

/** Unlike other collectives these do not first finish pending work: its peers may be dead. */
function open(comm: Comm, call: string, cName: string): number {
  comm.open(call);
  requireFunction(cName);
  return comm.id;
}

class FaultTolerance {
  /** Makes every member's communication on it fail with `MPI_ERR_REVOKED`. `MPIX_Comm_revoke` */
  revoke(this: Comm): void {
    native.commRevoke(open(this, 'revoke', 'MPIX_Comm_revoke'));
  }

  /** Whether this process has learned of a `revoke`. `MPIX_Comm_is_revoked` */
  isRevoked(this: Comm): boolean {
    return native.commIsRevoked(open(this, 'isRevoked', 'MPIX_Comm_is_revoked'));
  }

  /** A communicator of the members that are alive, also of a revoked one. `MPIX_Comm_shrink` */
  shrink<C extends Comm>(this: C): Plain<C> {
    const id = native.commShrink(open(this, 'shrink', 'MPIX_Comm_shrink'));
    return adoptComm<Plain<C> & Comm>(id, this);
  }

  /**
   * The bitwise and of the living members' 32-bit flags. It throws on all of them alike if a member
   * has died that they have not all acknowledged. `MPIX_Comm_agree`
   */
  agree(this: Comm, flag: number): number {
    const id = open(this, 'agree', 'MPIX_Comm_agree');
    return native.commAgree(id, checkInteger(flag, 'flag', C_INT));
  }

  /** As `agree`; the outcome is `result[0]` once `request` is complete. `MPIX_Comm_iagree` */
  iagree(this: Comm, flag: number): { result: Int32Array; request: Request } {
    const id = open(this, 'iagree', 'MPIX_Comm_iagree');
    const result = Int32Array.of(checkInteger(flag, 'flag', C_INT));
    pin(result);
    native.commIagree(id, result);
    return { result, request: newRequest(Operation.Other, NO_STATUS, result) };
  }

  /** The members that this process knows to have died, in that order. `MPIX_Comm_get_failed` */
  getFailed(this: Comm): Group {
    return adoptGroup(native.commGetFailed(open(this, 'getFailed', 'MPIX_Comm_get_failed')));
  }

  /**
   * Acknowledges the first `count` of `getFailed()`, by default all, so that `agree` and receives
   * from `ANY_SOURCE` work again. Returns how many are acknowledged. `MPIX_Comm_ack_failed`
   */
  ackFailed(this: Comm, count: number = this.shape.size): number {
    const id = open(this, 'ackFailed', 'MPIX_Comm_ack_failed');
    checkInteger(count, 'count', NATURAL_INT);
    // Those that have not yet told of the failure need not.
    for (const request of pendingRequests()) if (request.subject === this) resume(request);
    // A library may refuse a count above the size, where the proposal takes it to mean all.
    return native.commAckFailed(id, Math.min(count, this.shape.size));
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends FaultTolerance {}
}

addMethods(Comm, FaultTolerance);
