/** Brings the events of all ranks to rank 0, a batch at a time, and writes them to one file. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Channel } from '../interception/channel.js';
import { worldSize } from '../interception/core.js';
import type { Account } from './summary.js';

const BATCH_EVENTS = 1024;

/** Some events, each after a comma; at last, the rank's account. */
type Batch = string | Account;

export function* batchesOf(events: Iterable<string>, account: () => Account): Generator<Batch> {
  let [text, count] = ['', 0];
  for (const event of events) {
    text += `,\n${event}`;
    if (++count % BATCH_EVENTS !== 0) continue;
    yield text;
    text = '';
  }
  yield text;
  yield account();
}

/** On every rank but 0. Each batch waits to be asked for, so that none pile up there. */
export function handOver(channel: Channel<unknown>, batches: Iterable<Batch>): void {
  for (const batch of batches) {
    channel.receive();
    channel.send(0, batch);
  }
}

function* fetch(channel: Channel<unknown>, rank: number): Generator<Batch> {
  for (let batch: Batch = ''; typeof batch === 'string';) {
    channel.send(rank, true);
    yield (batch = channel.receive() as Batch);
  }
}

/** On rank 0. Returns every rank's account. */
export function writeTrace(
  channel: Channel<unknown>,
  own: Iterable<Batch>,
  path: string,
): Account[] {
  const accounts: Account[] = [];
  const file = openSync(path, 'w');
  const process = { name: 'process_name', ph: 'M', pid: 1, args: { name: 'node-mpi' } };
  writeFileSync(file, `{"traceEvents":[\n${JSON.stringify(process)}`);
  for (let rank = 0; rank < worldSize; rank++) {
    for (const batch of rank === 0 ? own : fetch(channel, rank)) {
      if (typeof batch === 'string') writeFileSync(file, batch);
      else accounts.push(batch);
    }
  }
  const otherData = { droppedEvents: accounts.map(({ dropped }) => dropped) };
  writeFileSync(file, `\n],"otherData":${JSON.stringify(otherData)}}\n`);
  closeSync(file);
  return accounts;
}
