/** Views with a shape: `{ data, shape, stride, offset }`. */
import { context, enter, fail } from '../../errors/errors.js';
import { checkIntegers, COUNT, DISPLACEMENT, sameLengthAs } from '../arguments.js';
import type { Datatype } from '../types/datatype.js';
import type { Description } from './describe.js';
import type { Fields } from './fields.js';

/** An axis of a view. The step is in bytes. */
export interface Axis {
  readonly length: number;
  readonly step: number;
}

/** Elements that are not one run in memory, by axis from the outermost in. */
export interface Strided {
  readonly element: Datatype;
  readonly axes: readonly Axis[];
  readonly elements: number;
}

/** Making a datatype is the work of a higher layer, which sets this. */
export const viewTypes = {} as { of(strided: Strided): Datatype };

/** Leaves out the axes of length 1, and joins those that run on from one another. */
function fewestAxes(shape: number[], stride: number[], elementBytes: number): Axis[] {
  const axes: Axis[] = [];
  shape.forEach((length, i) => {
    if (length === 1) return;
    const step = stride[i] * elementBytes;
    const outer = axes.at(-1)?.step === length * step ? axes.pop() : undefined;
    axes.push({ length: length * (outer?.length ?? 1), step });
  });
  return axes;
}

function checkReach(axes: Axis[], { kind, offset, room }: Description, name: string): void {
  let [low, high] = [offset, offset];
  for (const { length, step } of axes) {
    if (step < 0) low += (length - 1) * step;
    else high += (length - 1) * step;
  }
  if (low >= 0 && high + kind.elementBytes <= offset + room) return;
  const [first, last, length] = [low, high, offset + room].map((at) => at / kind.elementBytes);
  fail(
    'MPI_ERR_BUFFER',
    `${name}'s shape and stride reach from element ${first} to ${last}, but its data has ${Math.floor(length)}.`,
  );
}

/** `flat` describes the same data and offset without the shape. */
export function describeShape(flat: Description, fields: Fields, name: string): Description {
  const shape = checkIntegers(fields.shape, `${name}'s shape`, COUNT);
  // @stdlib gives a view of no axes one stride.
  const given = shape.length === 0 ? [] : fields.stride;
  const stride = checkIntegers(
    given,
    `${name}'s stride`,
    DISPLACEMENT,
    sameLengthAs(shape, 'shape'),
  );
  const elements = shape.includes(0) ? 0 : shape.reduce((product, length) => product * length, 1);
  const { kind, type: element, count = elements } = flat;
  if (
    count !== elements ||
    flat.counts !== undefined ||
    element.layout.extent !== kind.elementBytes
  ) {
    fail(
      'MPI_ERR_ARG',
      `${name} has a shape and a stride, which say what it holds, and so takes no other count, ` +
        'no counts, and no type of another size. Pass { data, offset } with those.',
    );
  }
  if (elements > COUNT.max) fail('MPI_ERR_COUNT', `${name} has more than 2^53 elements.`);
  if (elements === 0) return { ...flat, count: 0 };
  const axes = fewestAxes(shape, stride, kind.elementBytes);
  checkReach(axes, flat, name);
  if (axes.length <= 1 && axes.every(({ step }) => step === kind.elementBytes))
    return { ...flat, count: elements };

  const strided = { element, axes, elements };
  const { call, subject } = context;
  const type = viewTypes.of(strided);
  enter(call, subject);
  return { ...flat, type, count: 1, strided };
}
