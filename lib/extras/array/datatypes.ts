/** Tells MPI where the cells of a view lie. */
import type { Datatype } from '../../index.js';
import type { Element } from './elements.js';
import { simplify, type View } from './views.js';

/** `count` items of `type`, from element `offset` on. */
export interface Items {
  readonly type: Datatype;
  readonly count: number;
  readonly offset: number;
}

/** Makes the datatypes for views, one for each layout, and frees them together. */
export class Datatypes {
  readonly #made = new Map<string, Datatype>();

  constructor(readonly element: Element) {}

  /** Cells without gaps need no derived type, and take the libraries' fastest route. */
  itemsOf(view: View): Items {
    const [{ shape, stride, offset }] = simplify(view);
    const { element } = this;
    const isRun = stride.at(-1) === 1;
    let items = { type: element.type, count: isRun ? shape[shape.length - 1] : 1, offset };
    for (let axis = shape.length - (isRun ? 2 : 1); axis >= 0; axis--) {
      const key = `${shape.slice(axis).join()} ${stride.slice(axis).join()}`;
      const type =
        this.#made.get(key) ??
        items.type.hvector(shape[axis], items.count, stride[axis] * element.bytes);
      this.#made.set(key, type);
      items = { type, count: 1, offset };
    }
    return items;
  }

  free(): void {
    for (const type of this.#made.values()) type.free();
    this.#made.clear();
  }

  [Symbol.dispose](): void {
    this.free();
  }
}
