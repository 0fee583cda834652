/**
 * The task of semaphore.ts and token-ring.ts. Each user adds the integers in its own file, five at
 * a time, to a total in one shared file. Two users in there at once would lose an update.
 */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SUM, type Intracomm } from 'node-mpi';
import { file, integer, lineError, onRoot, orRefuse, Random } from '../support/index.js';
import { notationOption, range, readRows, sum, type Values } from '../support/index.js';
import { mailboxOptions, type Mailbox } from './mailbox.js';

const BATCH = 5;

export const totalOptions = {
  count: integer('random integers for each user', 15, { max: 1e6 }),
  directory: {
    ...file(
      "holds the users' own files 0.txt, 1.txt, ..., and gets total.txt; all hosts must see it",
    ),
    placeholder: 'DIR',
  },
  notation: notationOption,
  ...mailboxOptions,
};

/** Whatever lets one user in at a time. */
export interface Lock {
  acquire(): Promise<void>;
  release(): void;
}

function makeDirectory(users: number, count: number, seed: number): string {
  const directory = mkdtempSync(join(tmpdir(), 'shared-total-'));
  for (const user of range(users)) {
    const integers = new Random(seed, user).integers(count, 1, 99);
    writeFileSync(join(directory, `${user}.txt`), integers.join('\n'));
  }
  return directory;
}

function readIntegers(path: string, { notation }: Values<typeof totalOptions>): number[] {
  return readRows(path, notation).flatMap(({ line, values }) => {
    const misfit = values.find((value) => !Number.isSafeInteger(value));
    if (misfit === undefined) return values;
    throw lineError(path, line, `${misfit} is not an integer of less than 2^53`);
  });
}

export class SharedTotal {
  readonly #world: Intracomm;
  readonly #temporaryDirectory: string | null;
  readonly #path: string;
  readonly #integers: number[];

  /** Collective. The first `users` ranks read their files, made up if no directory is given. */
  constructor(world: Intracomm, users: number, options: Values<typeof totalOptions>) {
    const chosen = onRoot(
      world,
      () => options.directory ?? makeDirectory(users, options.count, options.seed),
    );
    const directory = world.objects.bcast(chosen, 0);
    this.#world = world;
    this.#temporaryDirectory = options.directory ? null : directory;
    this.#path = join(directory, 'total.txt');
    this.#integers = orRefuse(world, () =>
      world.rank < users ? readIntegers(join(directory, `${world.rank}.txt`), options) : [],
    );
    onRoot(world, () => writeFileSync(this.#path, '0\n'));
  }

  /** Adds this rank's integers to the total, each batch under `lock`. */
  async addAll(lock: Lock, mailbox: Pick<Mailbox<never>, 'note' | 'pause'>): Promise<void> {
    for (let start = 0; start < this.#integers.length; start += BATCH) {
      const subtotal = sum(this.#integers.slice(start, start + BATCH));
      await lock.acquire();
      mailbox.note('enters', { subtotal });
      const total = this.#read();
      await mailbox.pause();
      writeFileSync(this.#path, `${total + subtotal}\n`);
      mailbox.note('leaves');
      lock.release();
      await mailbox.pause();
    }
  }

  /** Prints the total, beside what it should be. Collective. */
  report(): void {
    const expected = this.#world.reduce(sum(this.#integers), SUM, 0);
    if (expected === null) return;
    console.log(`the shared file holds ${this.#read()}; the users' files add up to ${expected}`);
    if (this.#temporaryDirectory) rmSync(this.#temporaryDirectory, { recursive: true });
  }

  #read(): number {
    return Number(readFileSync(this.#path, 'utf8'));
  }
}
