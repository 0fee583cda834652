const BAR_WIDTH = 30;

/**
 * A progress bar on standard error, for one rank to draw. A terminal gets one line, redrawn. A
 * pipe, which is what launchers give their ranks, gets a new line each second.
 */
export class ProgressBar {
  readonly #label: string;
  readonly #interval = process.stderr.isTTY ? 100 : 1000;
  #drawnAt = performance.now();

  constructor(label: string) {
    this.#label = label;
  }

  /** Shows that `fraction` (0 to 1) of the work is done. Cheap enough to call at every step. */
  update(fraction: number, note = ''): void {
    if (performance.now() - this.#drawnAt >= this.#interval) this.#draw(fraction, note);
  }

  /** Shows the full bar, and ends its line. */
  finish(note = ''): void {
    this.#draw(1, note);
    if (process.stderr.isTTY) process.stderr.write('\n');
  }

  #draw(fraction: number, note: string): void {
    this.#drawnAt = performance.now();
    const done = Math.min(1, Math.max(0, fraction || 0));
    const bar = '#'.repeat(Math.floor(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const percent = String(Math.floor(done * 100)).padStart(3);
    const line = `${this.#label} [${bar}] ${percent}% ${note}`.trimEnd();
    process.stderr.write(process.stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
  }
}
