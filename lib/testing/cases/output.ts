/** What a job of tests prints. */
import type { Listener } from '../job.js';
import { END_OF_OUTPUT } from './protocol.js';

const TAIL_BYTES = 32 * 1024;

export class Output {
  /** Set before the job is killed: what the launcher says to that would only mislead. */
  isMuted = false;
  private readonly marks = { stdout: 0, stderr: 0 };
  private kept = Buffer.alloc(0);

  constructor(private readonly listener: Listener) {}

  take(stream: 'stdout' | 'stderr', chunk: Buffer): void {
    if (this.isMuted) return;
    const bytes = chunk.includes(END_OF_OUTPUT)
      ? Buffer.from(chunk.filter((byte) => byte !== END_OF_OUTPUT))
      : chunk;
    this.marks[stream] += chunk.length - bytes.length;
    this.kept = Buffer.concat([this.kept, bytes]).subarray(-TAIL_BYTES);
    this.listener.onOutput?.(stream, bytes);
  }

  /** Whether all has come that this many failed ranks printed. */
  isCompleteFor(failedRanks: number): boolean {
    return Math.min(this.marks.stdout, this.marks.stderr) >= failedRanks;
  }

  /** The end of both streams together. */
  get tail(): string {
    return this.kept.toString();
  }
}
