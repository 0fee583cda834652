/** Reads lists of hosts in any launcher's spelling, and shares a job's ranks out among them. */
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

export interface Host {
  readonly name: string;
  readonly slots: number;
}

/** A name never starts with a dash, which ssh would take for an option. */
const ENTRY = /^(\w[\w.-]*)(?:(?::|\s+slots\s*=\s*)([1-9]\d{0,6}))?$/;

/** A host that is named again, as in a scheduler's file of one line for each slot, gains slots. */
function merged(entries: readonly { text: string; place: string }[], source: string): Host[] {
  const slots = new Map<string, number>();
  for (const { text, place } of entries) {
    const [, name, count = '1'] = ENTRY.exec(text) ?? [];
    if (name === undefined) {
      throw new SyntaxError(
        `${place}: '${text.slice(0, 80)}' is none of HOST, HOST:N and HOST slots=N, with N at least 1.`,
      );
    }
    slots.set(name, (slots.get(name) ?? 0) + Number(count));
  }
  if (slots.size === 0) throw new SyntaxError(`${source} names no host.`);
  return [...slots].map(([name, count]) => ({ name, slots: count }));
}

/** Reads `a:4,b:4`. `source` names the text in an error. */
export function parseHostList(list: string, source: string): Host[] {
  const entries = list.split(',').map((text) => ({ text: text.trim(), place: source }));
  return merged(entries, source);
}

/** Reads a host on each line. `#` starts a comment. */
export function parseHostFile(contents: string, source: string): Host[] {
  const entries = contents.split('\n').map((line, index) => ({
    text: line.replace(/#.*/s, '').trim(),
    place: `${source}:${index + 1}`,
  }));
  const filled = entries.filter(({ text }) => text !== '');
  return merged(filled, source);
}

/** Without its domain. An address stays whole. */
export function shortName(name: string): string {
  return isIP(name) ? name : name.replace(/\..*/, '');
}

/** Goes by this machine's name and addresses, and so misses an alias that only DNS knows. */
export function isThisHost({ name }: Host): boolean {
  if (['localhost', shortName(hostname())].includes(shortName(name))) return true;
  return Object.values(networkInterfaces()).some((all) =>
    all?.some(({ address }) => address === name),
  );
}

export function totalSlots(hosts: readonly Host[]): number {
  return hosts.reduce((sum, { slots }) => sum + slots, 0);
}

/**
 * Gives each host exactly as many slots as it is to have ranks, since launchers differ in where they
 * put the rest. Hosts are filled in order, and again in rounds if there are more ranks than slots.
 */
export function shareOut(hosts: readonly Host[], ranks: number): Host[] {
  const total = totalSlots(hosts);
  const rounds = Math.floor(ranks / total);
  let left = ranks % total;
  return hosts.flatMap(({ name, slots }) => {
    const extra = Math.min(left, slots);
    left -= extra;
    return rounds + extra === 0 ? [] : [{ name, slots: rounds * slots + extra }];
  });
}
