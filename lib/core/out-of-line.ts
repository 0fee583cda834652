/**
 * `work`, in a form that V8 will not inline. V8 inlines only so much into a function, chooses by the
 * calls that it has seen so far, and never chooses again. A long path that was common while the
 * program started would take the room of the short one that its loops run.
 *
 * V8 cannot tell the target of the call below: it is no constant, and all wrappers share the site.
 */
export function outOfLine<Args extends unknown[], Result>(
  work: (...args: Args) => Result,
): (...args: Args) => Result {
  const hidden = [work];
  return (...args) => hidden[0](...args);
}
