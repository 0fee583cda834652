/** The loop that applies the function of `Op.elementwise` to each pair of elements. */
import { RecordArray } from '../../core/types/record-array.js';
import { failType } from '../../errors/errors.js';
import type { OpFunction } from './user-function.js';

type Combine = (a: never, b: never) => unknown;
type Refuse = (result: unknown, expected: unknown) => never;
type Loop = (combine: Combine, a: never[], b: unknown[], refuse: Refuse) => void;

/** Elements that an op combines before it is worth a loop of its own. */
const BUSY = 20_000;

// It is copied as text, so it may use nothing but its parameters. V8 looks at both arrays' types,
// lengths and addresses again in each turn of a loop, so a turn takes four elements.
const sharedLoop: Loop = (combine, a, b, refuse) => {
  const isNumber = typeof b[0] === 'number';
  const n = b.length;
  let i = 0;
  for (; isNumber && i + 3 < n; i += 4) {
    const first = combine(a[i], b[i] as never);
    const second = combine(a[i + 1], b[i + 1] as never);
    const third = combine(a[i + 2], b[i + 2] as never);
    const fourth = combine(a[i + 3], b[i + 3] as never);
    // A typed array would store a missing result as NaN or zero.
    if (typeof first !== 'number') refuse(first, b[i]);
    if (typeof second !== 'number') refuse(second, b[i]);
    if (typeof third !== 'number') refuse(third, b[i]);
    if (typeof fourth !== 'number') refuse(fourth, b[i]);
    b[i] = first;
    b[i + 1] = second;
    b[i + 2] = third;
    b[i + 3] = fourth;
  }
  for (; i < n; i++) {
    const result = combine(a[i], b[i] as never);
    if (isNumber ? typeof result !== 'number' : typeof result !== 'bigint') refuse(result, b[i]);
    b[i] = result;
  }
};

const refuse: Refuse = (result, expected) =>
  failType("an op's result", `a ${typeof expected}`, result);

let copies = 0;

/**
 * V8 inlines a function only into a loop that has seen no other, and all closures of one piece of
 * source count as one loop. So a busy op gets a copy of the source, made unlike any other.
 */
function ownLoop(): Loop {
  try {
    const copy = new Function(`return ${sharedLoop.toString()} // ${copies++}`) as () => Loop;
    const loop = copy();
    // A coverage tool may have made the source depend on names of its own.
    loop(() => 0, [], [], refuse);
    return loop;
  } catch {
    // Node can also be told to refuse code from strings.
    return sharedLoop;
  }
}

export function elementwise<T>(combine: (a: T, b: T) => T): OpFunction {
  let loop: Loop | null = null;
  let combined = 0;
  return (input, inout) => {
    if (input instanceof RecordArray) {
      const [a, b] = [input, inout] as RecordArray<T>[];
      for (let i = 0; i < b.length; i++) b.set(i, combine(a.get(i), b.get(i)));
      return;
    }
    if (input instanceof DataView) failType('the buffer of an elementwise op', 'an array', input);
    const a = input as unknown as never[];
    if (loop === null && (combined += a.length) > BUSY) loop = ownLoop();
    (loop ?? sharedLoop)(combine, a, inout as unknown as T[], refuse);
  };
}
