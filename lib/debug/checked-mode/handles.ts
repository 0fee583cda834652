/** Remembers where each handle was made, to warn of those that are never freed. */
import { DESTRUCTORS } from '../interception/communicators.js';
import { core, intercept, interceptEach, worldRank } from '../interception/core.js';
import { nameOf, origin, type Call } from './calls.js';
import { operations } from './operations.js';

const SELF_ID = 1;
/** What these return belongs to other code. */
const BORROWING = /f2c$|^getParent$/;

const live = new Map<string, Call>();

export function noteMade(kind: string, id: number): void {
  if (BORROWING.test(core.context.call)) return;
  const { name, site } = origin();
  live.set(`${kind} ${id}`, {
    rank: worldRank,
    text: `${kind} ${kind === 'an op' ? 'used in' : 'from'} ${name}()`,
    site,
  });
}

export function noteFreed(kind: string, id: number): void {
  live.delete(`${kind} ${id}`);
}

/** One call for each place that has made such handles. */
export function unfreedHandles(): Call[] {
  const requests = [...operations.values()]
    .filter(({ persistent }) => persistent)
    .map(({ call }) => ({
      ...call,
      text: `a persistent request from ${nameOf(call)}()`,
    }));
  const places = new Map<string, [Call, number]>();
  for (const call of [...live.values(), ...requests]) {
    const key = `${call.text} ${call.site}`;
    places.set(key, [call, (places.get(key)?.[1] ?? 0) + 1]);
  }
  return [...places.values()].map(([call, times]) =>
    times === 1 ? call : { ...call, text: `${call.text}, ${times} times` },
  );
}

/** The core measures each object as it hands it to the program, and none that it keeps to itself. */
export function watchHandles(): void {
  interceptEach(
    DESTRUCTORS,
    (inner) => (id) => (inner(id), noteFreed('a communicator', id as number)),
  );
  intercept((inner) => ({
    commShape(id) {
      if (id > SELF_ID) noteMade('a communicator', id);
      return inner.commShape(id);
    },
    groupShape: (id) => (noteMade('a group', id), inner.groupShape(id)),
    groupFree: (id) => (inner.groupFree(id), noteFreed('a group', id)),
    typeMeasures: (id) => (noteMade('a datatype', id), inner.typeMeasures(id)),
    typeFree: (id) => (inner.typeFree(id), noteFreed('a datatype', id)),
    opCreate(...args) {
      const id = inner.opCreate(...args);
      noteMade('an op', id);
      return id;
    },
    opFree: (id) => (inner.opFree(id), noteFreed('an op', id)),
  }));
}
