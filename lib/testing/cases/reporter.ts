/** A rank's side of the protocol. */
import { once } from 'node:events';
import { openSync, writeSync } from 'node:fs';
import { connect } from 'node:net';
import { END_OF_OUTPUT, type JobPaths, type JournalEvent } from './protocol.js';

/** Far longer than the runner takes to end a job in which a rank has failed. */
const PATIENCE_MS = 30_000;

export class Reporter {
  private readonly journal: number;
  private noteFile: number | undefined;

  constructor(
    private readonly paths: JobPaths,
    private readonly rank: number,
  ) {
    this.journal = openSync(paths.journal, 'a');
  }

  record(event: JournalEvent): void {
    // Not `Date.now()`, which a test may have mocked. This clock is the whole machine's.
    const time = Number(process.hrtime.bigint()) / 1e6;
    writeSync(this.journal, `${JSON.stringify({ ...event, rank: this.rank, time })}\n`);
  }

  note(text: string): void {
    if (text === '' && this.noteFile === undefined) return;
    this.noteFile ??= openSync(this.paths.note(this.rank), 'w');
    writeSync(this.noteFile, `${JSON.stringify(text)}\n`, 0);
  }

  /** Holds a socket whose closing tells the runner of this rank's end. On another host there is none. */
  async connect(): Promise<void> {
    const socket = connect(this.paths.socket);
    socket.on('data', () => this.record({ event: 'awaiting' })).on('error', () => undefined);
    socket.write(`${this.rank} ${process.pid}`);
    await once(socket, 'connect').catch(() => undefined);
    socket.unref();
  }

  /** Reports a failure and stays for the runner to end the job, since other ranks may wait for this one. */
  fail(detail: string): never {
    this.record({ event: 'failed', detail });
    for (const descriptor of [1, 2]) {
      try {
        writeSync(descriptor, Uint8Array.of(END_OF_OUTPUT));
      } catch {
        // The runner waits for the mark only so long.
      }
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PATIENCE_MS);
    process.kill(process.pid, 'SIGKILL');
    throw new Error(detail);
  }
}
