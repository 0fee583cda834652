/** Why every call must take its general form for now. */
export const enum Closed {
  /** Before `init()` has returned, after `finalize()`, and while a tool watches the calls. */
  Stopped = 1,
  /** There is work to move on while a call blocks: see requests/progress.ts. */
  Polling = 2,
  /** The caller's getters are running, and a call of theirs must be noticed. */
  Reading = 4,
}

export const gate: { closed: number } = { closed: Closed.Stopped };

export function closeGate(why: Closed): void {
  gate.closed |= why;
}

export function openGate(why: Closed): void {
  gate.closed &= ~why;
}
