/**
 * Finds the ranks that can never go on, from snapshots taken at different times. It is enough that
 * each of them waits only for the others, and that every header between them has been read: whichever
 * went on first would have needed another to go on before it.
 */
import type { Call } from './calls.js';

interface NeedOf<Kind> {
  readonly kind: Kind;
  readonly call: Call;
  readonly ranks: readonly number[];
  /** Whether a library may let it complete without those ranks. */
  readonly mayReturnEarly?: boolean;
}

export type Need =
  /** A message from any of the ranks. */
  | (NeedOf<'message'> & { readonly comm: string; readonly tag: number; readonly pattern: string })
  | (NeedOf<'receiver'> & { readonly serial: number })
  /** That all of the ranks come to the `index`th collective on `comm`. */
  | (NeedOf<'members'> & { readonly comm: string; readonly index: number });

export interface Ignored {
  readonly call: Call;
  readonly serial: number;
  readonly comm: string;
  readonly tag: number;
}

/** A rank that is waiting, and can do nothing else until that ends. */
export interface Snapshot {
  readonly call: Call;
  readonly finalized: boolean;
  /** Whether it waits for all of its needs, or for any. `null` is one that is met, or unknown. */
  readonly all: boolean;
  readonly needs: readonly (Need | null)[];
  /** Any of these being met lets the rank send something. */
  readonly background: readonly (Need | null)[];
  readonly headersSent: Record<number, number>;
  readonly headersRead: Record<number, number>;
  /** The messages sent to it that no posted receive can take. */
  readonly ignored: readonly Ignored[];
  /** How many collectives it has come to on each communicator, unless it freed that long ago. */
  readonly entered: Record<string, number>;
  readonly hasForgotten: boolean;
}

export type Stuck = Map<number, Snapshot>;

/** The stuck ranks that keep a need of `waiter` from being met; none if it may yet be. */
export function blockers(need: Need | null, waiter: Snapshot, stuck: Stuck): readonly number[] {
  if (need === null) return [];
  const { rank } = waiter.call;
  if (need.kind === 'message') {
    const isSilent = (peer: number): boolean =>
      stuck.has(peer) && stuck.get(peer)?.headersSent[rank] === waiter.headersRead[peer];
    return need.ranks.every(isSilent) ? need.ranks : [];
  }
  return need.ranks.filter((peer) => {
    const other = stuck.get(peer);
    if (other === undefined) return false;
    if (need.kind === 'receiver') {
      return other.ignored.some(({ call, serial }) => call.rank === rank && serial === need.serial);
    }
    return (other.entered[need.comm] ?? (other.hasForgotten ? Infinity : 0)) <= need.index;
  });
}

/** With `lenient`, as if the library buffered every send and no collective synchronized. */
export function findStuck(snapshots: readonly Snapshot[], lenient: boolean): Stuck {
  const stuck: Stuck = new Map(snapshots.map((snapshot) => [snapshot.call.rank, snapshot]));
  for (let size = Infinity; stuck.size < size;) {
    size = stuck.size;
    for (const [rank, snapshot] of stuck) {
      const { finalized, all, needs, background } = snapshot;
      const mayBeMet = (need: Need | null): boolean =>
        (lenient && need?.mayReturnEarly) || blockers(need, snapshot, stuck).length === 0;
      const mayGoOn = all || needs.length === 0 ? needs.every(mayBeMet) : needs.some(mayBeMet);
      if (!finalized && (mayGoOn || background.some(mayBeMet))) stuck.delete(rank);
    }
  }
  return stuck;
}
