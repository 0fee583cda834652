/** An item that can be in one `List` at a time. */
export interface Linked<T> {
  previous: T | null;
  next: T | null;
}

/** A queue from which any item leaves in constant time, as it does from no array or `Set`. */
export class List<T extends Linked<T>> {
  first: T | null = null;
  last: T | null = null;
  size = 0;

  push(item: T): void {
    item.previous = this.last;
    if (this.last) this.last.next = item;
    else this.first = item;
    this.last = item;
    this.size++;
  }

  has(item: T): boolean {
    return item.previous !== null || item === this.first;
  }

  remove(item: T): void {
    if (!this.has(item)) return;
    if (item.previous) item.previous.next = item.next;
    else this.first = item.next;
    if (item.next) item.next.previous = item.previous;
    else this.last = item.previous;
    item.previous = item.next = null;
    this.size--;
  }

  /** A copy, so that the caller may remove items as it goes. */
  toArray(most = Infinity): T[] {
    const items: T[] = [];
    for (let item = this.first; item && items.length < most; item = item.next) items.push(item);
    return items;
  }
}
