/** The collectives that move data, in their three forms. */
import type { Side } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { PROC_NULL } from '../../core/constants.js';
import { Form, Slot } from '../../core/frame.js';
import { Blocks, COLLECTIVES, type CollectiveName } from '../interception/collectives.js';
import { isRoot, knownComm, type Known } from '../interception/communicators.js';
import { addon, core, frame, interceptEach, keysOf } from '../interception/core.js';
import { agree, announce } from './agreement.js';
import { attend, retire } from './attendance.js';
import { Use } from './buffers.js';
import { origin, type Call } from './calls.js';
import { readAll } from './notes.js';
import { enroll, Operation } from './operations.js';
import { hasArray, readTerms } from './terms.js';
import type { Need } from './wait-graph.js';

declare module '../../core/addon.js' {
  interface Addon {
    /** While on, a collective checks its arguments and returns. */
    rehearse(on: boolean): void;
  }
}

/** A nonblocking collective. */
export class Joining extends Operation {
  constructor(
    protected awaited: Need,
    uses: readonly Use[],
  ) {
    super(awaited.call, uses);
  }

  protected override wanted(): Need {
    return this.awaited;
  }
}

/** Persistent collectives may be started in any order, so each counts its own starts. */
class Rejoining extends Joining {
  protected override onStart(): void {
    const need = this.awaited as Need & { kind: 'members' };
    this.awaited = { ...need, index: attend(need.comm) };
  }

  override dispose(): void {
    super.dispose();
    retire((this.awaited as Need & { kind: 'members' }).comm);
  }
}

/** The sides whose extent is plain from the frame. */
function usesOf(name: CollectiveName, comm: Known, [out, into]: View[], call: Call): Use[] {
  const { send, recv, rooted, reduces, neighbors } = COLLECTIVES[name];
  if (neighbors || (rooted && frame[Slot.Root] === PROC_NULL)) return [];
  const { SEND, RECV } = core;
  const items = (blocks: Blocks, { framedCount: count }: Side): number => {
    if (blocks === Blocks.Each) return count * comm.peers.length;
    return blocks === Blocks.One ? count : 0;
  };
  const uses: Use[] = [];
  const sent = hasArray(SEND) ? items(send, SEND) : 0;
  if (sent > 0) uses.push(new Use(SEND, out, false, call, sent));
  let received = hasArray(RECV) ? items(recv, RECV) : 0;
  if (reduces && hasArray(SEND)) received = Math.min(received, sent);
  if (name === 'exscan' || name.startsWith('reduceScatter')) received = 0;
  const writes = name !== 'bcast' || !isRoot(comm);
  if (received > 0) uses.push(new Use(RECV, into, writes, call, received));
  return uses;
}

/** Whether this rank needs nothing from some of the others. */
function mayReturnEarly(name: CollectiveName, comm: Known): boolean {
  const { rooted, neighbors } = COLLECTIVES[name];
  if (rooted) return isRoot(comm) === (rooted === 'from');
  return neighbors ?? name.endsWith('scan');
}

/** A call that the addon refuses has not been made, so the other ranks must not hear of it. */
function rehearse(collective: () => void): void {
  addon.rehearse(true);
  try {
    collective();
  } finally {
    addon.rehearse(false);
  }
}

export function watchCollectives(): void {
  interceptEach(keysOf(COLLECTIVES), (inner, name) => {
    return function checked(...args) {
      rehearse(() => inner(...args));
      const comm = knownComm(frame[Slot.Comm]);
      if (comm === undefined) return inner(...args);
      const form: Form = frame[Slot.Form];
      const terms = readTerms(name, comm, args as View[], origin(checked));
      const uses = usesOf(name, comm, args as View[], terms.call);
      const how = { mayReturnEarly: mayReturnEarly(name, comm) };
      if (form === Form.Nonblocking) {
        inner(...args);
        enroll(frame[Slot.Result], form, new Joining({ ...announce(comm, terms), ...how }, uses));
        return readAll();
      }
      if (form === Form.Blocking) for (const use of uses) use.checkUnused();
      const index = agree(comm, terms, how);
      inner(...args);
      if (form === Form.Blocking) return;
      const key = `${comm.key}:${index}`;
      const need = {
        kind: 'members',
        call: terms.call,
        ranks: comm.members,
        comm: key,
        index: 0,
      } as const;
      enroll(frame[Slot.Result], form, new Rejoining({ ...need, ...how }, uses));
    };
  });
}
