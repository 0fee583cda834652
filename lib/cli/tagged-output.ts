/** Turns a launcher's marked pieces of output into whole lines that each begin with `[rank]`. */
import { Transform } from 'node:stream';
import { ESCAPED_NEWLINE } from '../jobs/rank-tools.js';

/** More than any launcher's mark, which the end of a chunk may have cut in two. */
const LONGEST_TAG = 512;
/** A longer line is broken, so that output without newlines can't fill the memory. */
const LONGEST_LINE = 16 * 2 ** 20;
/** The owner of text that has no mark. */
const LAUNCHER = '';

/** Works on Latin-1 text, in which each character is a byte. */
class Lines {
  private readonly boundary: RegExp;
  private readonly unfinished = new Map<string, string>();
  private owner = LAUNCHER;
  private unread = '';
  private output = '';

  constructor(tag: RegExp, isEscaped: boolean) {
    const newlines = `\n${isEscaped ? String.fromCharCode(ESCAPED_NEWLINE) : ''}`;
    this.boundary = new RegExp(`${tag.source}|[${newlines}]`, 'g');
  }

  /** Gives the lines that `chunk` completes. */
  take(chunk: string): string {
    const text = this.unread + chunk;
    let done = 0;
    for (const { 0: found, 1: rank, index } of text.matchAll(this.boundary)) {
      this.append(text.slice(done, index));
      done = index + found.length;
      if (rank === undefined) this.finish(this.owner);
      if (rank !== undefined || found === '\n') this.owner = rank ?? LAUNCHER;
    }
    const certain = Math.max(done, text.length - LONGEST_TAG);
    this.append(text.slice(done, certain));
    this.unread = text.slice(certain);
    return this.drain();
  }

  /** Gives the lines that never got their newline. */
  end(): string {
    this.append(this.unread);
    for (const owner of [...this.unfinished.keys()]) this.finish(owner);
    return this.drain();
  }

  private append(text: string): void {
    if (text === '') return;
    if ((this.unfinished.get(this.owner)?.length ?? 0) >= LONGEST_LINE) this.finish(this.owner);
    this.unfinished.set(this.owner, (this.unfinished.get(this.owner) ?? '') + text);
  }

  private finish(owner: string): void {
    this.output += `${owner === LAUNCHER ? '' : `[${owner}] `}${this.unfinished.get(owner) ?? ''}\n`;
    this.unfinished.delete(owner);
  }

  private drain(): string {
    const { output } = this;
    this.output = '';
    return output;
  }
}

/** `tag` matches the launcher's mark. `isEscaped` says that the ranks escape their newlines. */
export function taggedLines(tag: RegExp, isEscaped: boolean): Transform {
  const lines = new Lines(tag, isEscaped);
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      done(null, Buffer.from(lines.take(chunk.toString('latin1')), 'latin1'));
    },
    flush(done) {
      done(null, Buffer.from(lines.end(), 'latin1'));
    },
  });
}
