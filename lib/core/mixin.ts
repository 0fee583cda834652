/**
 * Copies the methods and accessors of `chapter` to `target`. A class with methods from many
 * chapters is assembled this way, each chapter keeping its code in its own file and announcing it
 * to TypeScript by merging an interface.
 */
export function addMethods(target: { prototype: object }, chapter: { prototype: object }): void {
  for (const key of Reflect.ownKeys(chapter.prototype)) {
    const member = Object.getOwnPropertyDescriptor(chapter.prototype, key);
    if (key !== 'constructor' && member) Object.defineProperty(target.prototype, key, member);
  }
}
