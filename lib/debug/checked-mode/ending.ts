/** What is checked when a rank finalizes, and when all have. */
import { core, range, worldRank, worldSize } from '../interception/core.js';
import { agree, incompleteRounds } from './agreement.js';
import { describeCall, findSite, type Call } from './calls.js';
import { unfreedHandles } from './handles.js';
import { isExpected, unreceived } from './mailbox.js';
import { channel, onNote, read } from './notes.js';
import { operations } from './operations.js';
import { matched } from './point-to-point.js';
import { report, spellParties, spellRanks } from './report.js';

const leaks: Call[] = [];

function reportIfAny(calls: readonly Call[], name: string, summary: string, advice: string): void {
  if (calls.length > 0) report({ name, summary, parties: calls.map((call) => ({ call })), advice });
}

/** Runs before the core winds up what the program has left. */
export function checkRequests(): void {
  const left = [...operations.values()].filter(
    // The core itself finishes the object calls that are under way.
    ({ active, owed, call }) =>
      active && owed && !/^(runPool|objects\b(?!\.is?send))/.test(call.text),
  );
  reportIfAny(
    left.map(({ call }) => call),
    'unfinished request',
    `rank ${worldRank} finalizes with ${left.length === 1 ? 'a request' : `${left.length} requests`} that it has not waited for.`,
    'Wait for every request, or await it, or free it.',
  );
  reportIfAny(
    [...matched.values()].map(({ call }) => call),
    'unreceived message',
    `rank ${worldRank} finalizes without receiving a message that it has matched.`,
    'Call mrecv() on it.',
  );
}

function checkLeftovers(): void {
  const senders = unreceived()
    .filter((header) => !isExpected(header))
    .map(({ call }) => call);
  reportIfAny(
    senders,
    'unreceived message',
    `rank ${worldRank} has finalized without receiving ${senders.length === 1 ? 'a message' : `${senders.length} messages`} from ${spellRanks(senders.map(({ rank }) => rank))}.`,
    'Every message must be received before the end.',
  );
  const callers = (incompleteRounds()[0] ?? []).map(({ call }) => call);
  reportIfAny(
    callers,
    'collective mismatch',
    `only ${spellRanks(callers.map(({ rank }) => rank))} called this collective: another member has ended without calling it.`,
    'Every member of the communicator must call it.',
  );
}

/** Collective. A rank that is here still answers those that wait for it. */
export function finish(): void {
  const everyone = { key: 'the end', members: range(worldSize) };
  const calls = unfreedHandles();
  if (calls.length > 0) channel.send(0, { kind: 'leaks', calls });
  const here = describeCall('', undefined, { name: 'finalize', site: findSite(finish) ?? '' });
  const call = here.site ? here : { ...here, text: 'finalized, at exit', site: '' };
  const meet = (): void =>
    void agree(everyone, { call, name: 'finalize', same: {} }, { finalized: true });
  meet();
  channel.drain().forEach(read);
  checkLeftovers();
  meet();
  channel.close();
  if (leaks.length === 0) return;
  const parties = leaks.sort((a, b) => a.rank - b.rank).map((call) => ({ call }));
  core.print(
    `node-mpi check: warning: some handles were never freed.\n\n${spellParties(parties)}\n`,
  );
}

onNote('leaks', ({ calls }) => calls.forEach((call) => leaks.push(call)));
