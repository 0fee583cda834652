/** Pinning a staged array and keeping it alive, with no lookup if a side remembers its place. */
import { outOfLine } from '../out-of-line.js';
import { pin } from './pin.js';
import type { Place } from './places.js';
import { NOTHING, RECV, SEND, type Side } from './side.js';
import type { View } from './types.js';
import { witnessOf, type Witness } from './witness.js';

const holdAnew = outOfLine((place: Place, view: View): Witness | null => {
  pin(view);
  return place.view === view ? (place.pinned = place.witness) : witnessOf(view);
});

/** Pins an array that `side` has staged, and returns what keeps its memory alive. */
export function holdOn({ place }: Side, view: View): Witness | null {
  return place.view === view && place.pinned !== null ? place.pinned : holdAnew(place, view);
}

/** As `holdOn`, for an array of either side. */
export function hold(view: View): Witness | null {
  return view === NOTHING ? null : holdOn(SEND.place.view === view ? SEND : RECV, view);
}

export function pinStaged(view: View): void {
  const { place } = SEND.place.view === view ? SEND : RECV;
  if (view !== NOTHING && (place.view !== view || place.pinned === null)) pin(view);
}
