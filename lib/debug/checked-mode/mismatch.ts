/** Compares what the ranks have passed to one collective. */
import { nameOf, type Call } from './calls.js';
import { report } from './report.js';
import { areCompatible, spellSignature, type Signature } from './signatures.js';

/** What a rank sends to, or expects from, one other. */
export type Share = readonly [bytes: number, signature: Signature];

/** The same for every peer, or else by world rank, with nothing for those left out. */
export type Shares = { readonly each: Share } | { readonly by: Record<number, Share> };

export interface Terms {
  readonly call: Call;
  /** The operation and its form. */
  readonly name: string;
  /** Arguments that must be the same on all ranks that have them, by name. */
  readonly same: Record<string, string | number>;
  /** In an intercommunicator, the first rank of the caller's group. */
  readonly side?: number;
  /** In a scan, the caller's rank in the communicator: data goes only to higher ones. */
  readonly place?: number;
  readonly sends?: Shares;
  readonly expects?: Shares;
  /** What the shares count, if not bytes. */
  readonly unit?: string;
}

const NOTHING: Share = [0, null];

const IN_ORDER =
  'All ranks must call the same collectives in the same order, each in the same form.';

function reportMismatch(first: Terms, second: Terms, summary: string, advice: string): never {
  const parties = [first, second].sort((a, b) => a.call.rank - b.call.rank);
  // Two calls may begin with the same collective, whose arguments are then not the program's.
  if (nameOf(first.call) !== nameOf(second.call)) {
    summary = `${spellPair(first, second)} call different collectives at the same point.`;
    return report({ name: 'collective mismatch', summary, parties, advice: IN_ORDER });
  }
  const name =
    first.name.startsWith('new ') && first.name === second.name
      ? 'inconsistent arguments'
      : 'collective mismatch';
  return report({ name, summary, parties, advice });
}

/** The operation and the arguments that each rank has passed first, so far. */
export class Consensus {
  readonly #terms: Terms[] = [];
  readonly #witnesses = new Map<string, Terms>();

  get terms(): readonly Terms[] {
    return this.#terms;
  }

  add(terms: Terms): void {
    const first = this.#terms[0] ?? terms;
    this.#terms.push(terms);
    if (first.name !== terms.name) {
      const summary = `${spellPair(first, terms)} call different forms of ${nameOf(terms.call)}.`;
      reportMismatch(first, terms, summary, IN_ORDER);
    }
    for (const argument in terms.same) {
      const witness = this.#witnesses.get(argument);
      if (witness === undefined) this.#witnesses.set(argument, terms);
      else if (witness.same[argument] !== terms.same[argument]) {
        const name = argument.replace(/@.*/, '');
        const summary = `${spellPair(witness, terms)} disagree on ${name}.`;
        reportMismatch(
          witness,
          terms,
          summary,
          'All ranks must make their collective calls in the same order, with arguments that match.',
        );
      }
    }
  }

  /** Once all have come: each must send exactly what the other expects. */
  checkShares(): void {
    const senders = this.#terms.filter(({ sends }) => sends);
    const receivers = this.#terms.filter(({ expects }) => expects);
    const areEqual = this.#terms.every(
      ({ side, sends, expects }) =>
        side === undefined && !(sends && 'by' in sends) && !(expects && 'by' in expects),
    );
    for (const sender of senders) {
      // Equal shares all match if each matches one of the other kind.
      const count = areEqual && sender !== senders[0] ? 1 : receivers.length;
      for (const receiver of receivers.slice(0, count)) checkShare(sender, receiver);
    }
  }
}

function spellPair(first: Terms, second: Terms): string {
  const [low, high] = [first.call.rank, second.call.rank].sort((a, b) => a - b);
  return `ranks ${low} and ${high}`;
}

function shareOf(shares: Shares | undefined, peer: Terms): Share {
  if (shares === undefined) return NOTHING;
  return 'each' in shares ? shares.each : (shares.by[peer.call.rank] ?? NOTHING);
}

function checkShare(sender: Terms, receiver: Terms): void {
  if (sender.side !== undefined && sender.side === receiver.side) return;
  if ((sender.place ?? 0) > (receiver.place ?? 0)) return checkShare(receiver, sender);
  const [sent, sentType] = shareOf(sender.sends, receiver);
  const [expected, expectedType] = shareOf(receiver.expects, sender);
  const [from, to] = [sender.call.rank, receiver.call.rank];
  if (!areCompatible(sentType, expectedType, Math.min(sent, expected))) {
    const summary = `rank ${from} sends ${spellSignature(sentType)}, but rank ${to} expects ${spellSignature(expectedType)}.`;
    reportMismatch(
      sender,
      receiver,
      summary,
      'MPI does not convert. Use arrays of one type on all ranks.',
    );
  }
  if (sent === expected) return;
  const summary = `rank ${from} has ${sent} ${sender.unit ?? 'bytes'} for rank ${to}, which expects ${expected}.`;
  reportMismatch(sender, receiver, summary, 'The counts on both sides must be exactly equal.');
}
