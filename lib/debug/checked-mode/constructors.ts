/** The collectives that make communicators. */
import type { Addon } from '../../core/addon.js';
import { Form, Slot } from '../../core/frame.js';
import { knownComm, worldRanksOf, type Known } from '../interception/communicators.js';
import {
  frame,
  hashOf,
  intercept,
  interceptEach,
  keysOf,
  worldRank,
} from '../interception/core.js';
import { agree, announce } from './agreement.js';
import { describeCall } from './calls.js';
import { Joining } from './collectives.js';
import type { Share, Shares, Terms } from './mismatch.js';
import { enroll } from './operations.js';
import { spellList } from './terms.js';

type Arguments = Partial<Omit<Terms, 'call' | 'name'>> & { readonly text: string };

/** The arguments of the addon's function, after the communicator. */
type After<Name extends keyof Addon> = Addon[Name] extends (
  comm: number,
  ...rest: infer Rest
) => unknown
  ? Rest
  : never;

type Readers = { [Name in keyof Addon]?: (comm: Known, ...rest: After<Name>) => Arguments };

const spellFlags = (flags: readonly number[]): string => spellList(flags.map(Boolean));

function edges(comm: Known, ranks: readonly number[]): Shares {
  const by: Record<number, Share> = {};
  for (const rank of ranks) by[comm.peers[rank]] = [(by[comm.peers[rank]]?.[0] ?? 0) + 1, null];
  return { by };
}

/** Groups may differ, but only if they have no member in common. */
function readGroup(comm: Known, group: number): Arguments {
  const members = worldRanksOf(group) ?? [];
  const digest = hashOf(members.join());
  const concerned = comm.inter ? [comm.local[0]] : members;
  const same = Object.fromEntries(concerned.map((rank) => [`the group@${rank}`, digest]));
  // A rank that another's group includes must not pass a group without itself.
  if (!comm.inter && !members.includes(worldRank)) same[`the group@${worldRank}`] = -1;
  return { text: `group of world ranks ${spellList(members)}`, same };
}

const READERS = {
  commDup: () => ({ text: '' }),
  commCreate: readGroup,
  commSplit: (_, color, key) => ({ text: `color ${color}, key ${key}` }),
  commSplitType: (_, type, key) => ({ text: `${type && `'${type}'`}, key ${key}` }),
  intercommMerge: (comm, high) => ({
    text: `high ${high}`,
    same: { [`high@${comm.local[0]}`]: String(high) },
  }),
  cartCreate: (_, dims, periods, reorder) => ({
    text: `dims ${spellList(dims)}, periods ${spellFlags(periods)}, reorder ${reorder}`,
    same: { dims: dims.join(), periods: periods.join(), reorder: String(reorder) },
  }),
  cartSub: (_, keep) => ({ text: `keep ${spellFlags(keep)}`, same: { keep: keep.join() } }),
  graphCreate: (_, index, ends, reorder) => ({
    text: `index ${spellList(index)}, edges ${spellList(ends)}, reorder ${reorder}`,
    same: { index: hashOf(index.join()), edges: hashOf(ends.join()), reorder: String(reorder) },
  }),
  distGraphCreateAdjacent: (comm, sources, _, destinations, __, ___, reorder) => ({
    text: `sources ${spellList(sources)}, destinations ${spellList(destinations)}`,
    same: { reorder: String(reorder) },
    sends: edges(comm, destinations),
    expects: edges(comm, sources),
    unit: 'edges',
  }),
  distGraphCreate: (_, sources, degrees, destinations, __, ___, reorder) => ({
    text: `sources ${spellList(sources)}, degrees ${spellList(degrees)}, destinations ${spellList(destinations)}`,
    same: { reorder: String(reorder) },
  }),
} satisfies Readers;

function termsOf(name: string, comm: Known, { text, ...rest }: Arguments): Terms {
  return { call: describeCall(text, comm), name: `new ${name}`, same: {}, ...rest };
}

/** The leaders meet first, while each one's group waits for it. */
function agreeOnIntercomm(
  local: Known,
  leader: number,
  peer: Known | undefined,
  remote: number,
  tag: number,
): void {
  const isLeader = local.local[leader] === worldRank;
  const text = `localLeader ${leader}${isLeader ? `, remoteLeader ${remote}` : ''}, tag ${tag}`;
  const terms = termsOf('intercomm', local, { text, same: { localLeader: leader } });
  announce(local, terms);
  if (isLeader && peer) {
    const other = peer.peers[remote];
    const members = [worldRank, other].sort((a, b) => a - b);
    // Two leaders that claim the same member give it different values.
    const same = Object.fromEntries(
      local.local.map((rank) => [`which group has rank ${rank}`, worldRank]),
    );
    agree({ key: `${peer.key} ${members.join()} ${tag}`, members }, { ...terms, same });
  }
  agree(local, terms);
}

export function watchConstructors(): void {
  interceptEach(keysOf(READERS), (inner, name) => (id, ...rest) => {
    const comm = knownComm(id as number);
    const read = READERS[name] as (comm: Known, ...rest: unknown[]) => Arguments;
    if (comm) agree(comm, termsOf(name, comm, read(comm, ...rest)));
    return inner(id, ...rest);
  });
  intercept((inner) => ({
    commIdup(id, info) {
      const copy = inner.commIdup(id, info);
      const comm = knownComm(id);
      if (comm === undefined) return copy;
      const need = announce(comm, termsOf('commIdup', comm, { text: '' }));
      enroll(frame[Slot.Result], Form.Nonblocking, new Joining(need, []));
      return copy;
    },
    commCreateGroup(id, group, tag) {
      const [comm, members] = [knownComm(id), worldRanksOf(group)];
      if (comm && members) {
        const text = `group of world ranks ${spellList(members)}, tag ${tag}`;
        const key = `${comm.key} ${hashOf(members.join())} ${tag}`;
        agree({ key, members }, termsOf('commCreateGroup', comm, { text }));
      }
      return inner.commCreateGroup(id, group, tag);
    },
    intercommCreate(id, leader, peerId, remote, tag) {
      const local = knownComm(id);
      if (local) agreeOnIntercomm(local, leader, knownComm(peerId), remote, tag);
      return inner.intercommCreate(id, leader, peerId, remote, tag);
    },
  }));
}
