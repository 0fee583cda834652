/** The datatypes of views with a shape. The latest are kept, since a loop makes its views anew. */
import { viewTypes, type Strided } from '../../core/buffers/shapes.js';
import { onFinalize } from '../../core/hooks.js';
import type { Datatype } from '../../core/types/datatype.js';
import '../datatypes/constructors.js';

const MOST_KEPT = 256;

/** In the order of their last use. */
const kept = new Map<string, Datatype>();

function make({ element, axes }: Strided): Datatype {
  const inner = axes[axes.length - 1];
  const isRun = inner.step === element.layout.extent;
  let [type, blocklength] = [element, isRun ? inner.length : 1];
  for (const { length, step } of (isRun ? axes.slice(0, -1) : axes).toReversed()) {
    const part = type;
    try {
      type = part.hvector(length, blocklength, step);
    } finally {
      if (part !== element) part.free();
    }
    blocklength = 1;
  }
  return type;
}

/** Unlike a handle, which a freed type passes on. */
const serials = new WeakMap<Datatype, number>();
let serialCount = 0;

viewTypes.of = (strided) => {
  const { element, axes } = strided;
  if (!serials.has(element)) serials.set(element, serialCount++);
  const key = `${serials.get(element)} ${axes.map(({ length, step }) => `${length}x${step}`).join()}`;
  const type = kept.get(key) ?? make(strided);
  kept.delete(key);
  kept.set(key, type);
  if (kept.size > MOST_KEPT) {
    const [[oldestKey, oldest]] = kept;
    kept.delete(oldestKey);
    oldest.free();
  }
  return type;
};

onFinalize(() => {
  for (const type of kept.values()) type.free();
  kept.clear();
});
