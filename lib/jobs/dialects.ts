/** How each launcher is told the same things. */
import type { Installation } from './installations.js';
import { isThisHost, shortName, type Host } from './hosts.js';

export interface Dialect {
  /** Puts the next `slots` ranks on each host in turn. `toFile` saves a text and gives its path. */
  placing(hosts: readonly Host[], toFile: (text: string) => string): string[];
  /** Gives these variables to the ranks on other hosts. */
  exporting(names: readonly string[]): string[];
  /** Marks each piece of a rank's output. */
  readonly tagFlags: readonly string[];
  /** Matches such a mark, and captures the rank. */
  readonly tag: RegExp;
  /** Variables under which it ends a job without a pause. */
  readonly promptEnding: Readonly<Record<string, string>>;
}

const listOf = (hosts: readonly Host[], separator = ','): string =>
  hosts.map(({ name, slots }) => `${name}:${slots}`).join(separator);

const HYDRA: Dialect = {
  placing: (hosts) => ['-hosts', listOf(hosts)],
  exporting: () => [],
  tagFlags: ['-prepend-pattern', '<mpi-rank:%r>'],
  tag: /<mpi-rank:(\d+)>/,
  promptEnding: {},
};

const INTEL: Dialect = {
  ...HYDRA,
  // Its -hosts takes a count for part of the name.
  placing: (hosts, toFile) => ['-machinefile', toFile(`${listOf(hosts, '\n')}\n`)],
};

const bySlot = (hosts: readonly Host[]): string[] => ['--host', listOf(hosts), '--map-by', 'slot'];

/** Open MPI 4 drops a host's domain, and then can't find the full name among its hosts. */
function rankByRank(hosts: readonly Host[]): string[] {
  const names = hosts.flatMap(({ name, slots }) => Array<string>(slots).fill(shortName(name)));
  return ['--host', names.join(','), '--map-by', 'seq'];
}

const OPEN_MPI_4: Dialect = {
  // By slot, it fills its own host first, wherever that is in the list.
  placing: (hosts) => (hosts.slice(1).some(isThisHost) ? rankByRank(hosts) : bySlot(hosts)),
  exporting: (names) => names.flatMap((name) => ['-x', name]),
  tagFlags: ['--tag-output'],
  tag: /\[\d+,(\d+)\]<std(?:out|err)>:/,
  promptEnding: { OMPI_MCA_odls_base_sigkill_timeout: '0' },
};

const OPEN_MPI_5: Dialect = {
  ...OPEN_MPI_4,
  placing: bySlot,
  tag: /\[[\w.@-]+,(\d+)\]<std(?:out|err)>: /,
  promptEnding: {},
};

export function dialectOf({ vendor, version }: Installation): Dialect {
  if (vendor !== 'openmpi') return vendor === 'intel' ? INTEL : HYDRA;
  return parseInt(version, 10) < 5 ? OPEN_MPI_4 : OPEN_MPI_5;
}
