/** The blocking collectives of windows and files, which count apart from their communicator's. */
import type { Addon } from '../../core/addon.js';
import { Slot } from '../../core/frame.js';
import { knownComm } from '../interception/communicators.js';
import { frame, interceptEach } from '../interception/core.js';
import { agree, type Team } from './agreement.js';
import { admit, retire } from './attendance.js';
import { describeCall } from './calls.js';
import { noteFreed, noteMade } from './handles.js';
import type { Terms } from './mismatch.js';

type Names = readonly (keyof Addon)[];

interface Family {
  readonly kind: string;
  /** Each takes a communicator first, and returns a handle, alone or first in a list. */
  readonly constructors: Names;
  /** Each takes the handle first. */
  readonly methods: Names;
  /** Each has the handle in the frame. */
  readonly framed: Names;
  readonly destructor: keyof Addon;
}

const WINDOWS: Family = {
  kind: 'a window',
  constructors: ['winCreate', 'winAllocate', 'winAllocateShared', 'winCreateDynamic'],
  methods: [],
  framed: ['winFence'],
  destructor: 'winFree',
};

const FILES: Family = {
  kind: 'a file',
  constructors: ['fileOpen'],
  methods: [
    'fileSync',
    'fileSetSize',
    'filePreallocate',
    'fileSetAtomicity',
    'fileSetInfo',
    'fileSetView',
    'fileSeekShared',
  ],
  framed: (['read', 'write'] as const).flatMap((verb) =>
    (['All', 'AtAll', 'Ordered'] as const).flatMap(
      (way) => [`file_${verb}${way}`, `file_${verb}${way}Begin`] as const,
    ),
  ),
  destructor: 'fileClose',
};

/** The argument that must be the same on every rank: its name, and its place after the handle. */
const SAME: Partial<Record<keyof Addon, [name: string, index: number]>> = {
  fileOpen: ['the mode', 1],
  fileSetSize: ['the size', 0],
  filePreallocate: ['the size', 0],
  fileSetAtomicity: ['the flag', 0],
};

function termsOf(name: keyof Addon, args: readonly unknown[], on: string): Terms {
  const [argument, index] = SAME[name] ?? [null, 0];
  const same = argument === null ? {} : { [argument]: args[index] as number };
  const call = describeCall(argument === 'the size' ? String(args[index]) : '');
  return { call: { ...call, text: `${call.text} on ${on}` }, name, same };
}

function watch({ kind, constructors, methods, framed, destructor }: Family): void {
  const teams = new Map<number, Team & { readonly label: string }>();
  const meet = (id: number, name: keyof Addon, args: readonly unknown[]): void => {
    const team = teams.get(id);
    if (team) agree(team, termsOf(name, args, team.label), { mayReturnEarly: kind === FILES.kind });
  };

  interceptEach(constructors, (inner, name) => (commId, ...rest) => {
    const comm = knownComm(commId as number);
    if (comm === undefined) return inner(commId, ...rest);
    const terms = termsOf(name, rest, comm.label);
    const key = `${comm.key}:${agree(comm, terms)}`;
    const made = inner(commId, ...rest) as number | [number];
    const id = typeof made === 'number' ? made : made[0];
    teams.set(id, { key, members: comm.members, label: `${kind} made at ${terms.call.site}` });
    admit(key);
    noteMade(kind, id);
    return made;
  });
  interceptEach(methods, (inner, name) => (id, ...rest) => {
    meet(id as number, name, rest);
    return inner(id, ...rest);
  });
  interceptEach(framed, (inner, name) => (...args) => {
    meet(frame[Slot.Comm], name, []);
    return inner(...args);
  });
  interceptEach([destructor], (inner) => (handle) => {
    const id = handle as number;
    meet(id, destructor, []);
    const team = teams.get(id);
    if (team) retire(team.key);
    teams.delete(id);
    noteFreed(kind, id);
    return inner(id);
  });
}

export function watchWindowsAndFiles(): void {
  watch(WINDOWS);
  watch(FILES);
}
