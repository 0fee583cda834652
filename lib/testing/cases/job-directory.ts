/** The directory through which a job of tests gets its plan and reports. */
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { ownProgram } from '../../jobs/own-programs.js';
import { readText } from '../../loader/files.js';
import { jobPaths, type JournalEntry, type Plan } from './protocol.js';

export class JobDirectory {
  private readonly path = mkdtempSync(join(tmpdir(), 'node-mpi-test-'));
  readonly paths = jobPaths(this.path);
  /** What follows Node's arguments in a rank's command. */
  readonly program = [ownProgram('run-cases'), this.path];
  private readonly journal = openSync(this.paths.journal, 'w+');
  private readonly decoder = new StringDecoder();
  private partialLine = '';

  constructor(plan: Plan) {
    mkdirSync(this.paths.scratch);
    writeFileSync(this.paths.plan, JSON.stringify(plan));
  }

  /** The entries that the ranks have added since the last call. */
  readJournal(): JournalEntry[] {
    const lines = (this.partialLine + this.decoder.write(readFileSync(this.journal))).split('\n');
    this.partialLine = lines.pop() ?? '';
    return lines.map((line) => JSON.parse(line) as JournalEntry);
  }

  noteOf(rank: number): string {
    const [line] = (readText(this.paths.note(rank)) ?? '').split('\n');
    try {
      return JSON.parse(line) as string;
    } catch {
      return ''; // The rank left none, or died while it wrote.
    }
  }

  stackOf(rank: number): string {
    return readText(this.paths.stack(rank)) ?? '';
  }

  remove(): void {
    closeSync(this.journal);
    rmSync(this.path, { recursive: true, force: true });
  }
}
