/** The words for what went wrong in a job. */
import { usersPlaces, withUsersFrames } from './stacks.js';

const MOST_ACCOUNTS = 4;

/** `rank 1`, or `ranks 0-2, 5`. */
function nameRanks(ranks: readonly number[]): string {
  const all = new Set(ranks);
  const starts = [...all].filter((rank) => !all.has(rank - 1)).sort((a, b) => a - b);
  const runs = starts.map((first) => {
    let last = first;
    while (all.has(last + 1)) last++;
    return last === first ? `${first}` : `${first}-${last}`;
  });
  return `${all.size === 1 ? 'rank' : 'ranks'} ${runs.join(', ')}`;
}

/** One paragraph for each different text, headed by the ranks that it is true of. */
export function byRank(texts: Iterable<readonly [rank: number, text: string]>): string[] {
  const groups = new Map<string, number[]>();
  for (const [rank, text] of [...texts].sort(([a], [b]) => a - b)) {
    groups.set(text, [...(groups.get(text) ?? []), rank]);
  }
  const all = [...groups];
  const others = all.slice(MOST_ACCOUNTS).flatMap(([, ranks]) => ranks);
  return [
    ...all.slice(0, MOST_ACCOUNTS).map(([text, ranks]) => `${nameRanks(ranks)}: ${text}`),
    ...(others.length > 0 ? [`${nameRanks(others)}: left out`] : []),
  ];
}

export function describeFailures(failures: ReadonlyMap<number, string>): string[] {
  return byRank([...failures].map(([rank, text]) => [rank, withUsersFrames(text)]));
}

export interface Whereabouts {
  readonly hasReturned: boolean;
  readonly isAwaiting: boolean;
  /** Empty unless the rank was found inside MPI. */
  readonly stack: string;
}

/** `null` if nothing is known. */
export function describeWhereabouts(rank: Whereabouts): string | null {
  if (rank.hasReturned) return 'had returned from the case';
  if (rank.isAwaiting) return 'in an await that has not ended';
  const places = usersPlaces(rank.stack);
  return places.length === 0 ? null : ['waiting in MPI', ...places].join('\n    at ');
}

/** `output` is the end of what the job printed. */
export function describeCrash(
  code: number,
  firstToEnd: number | undefined,
  output: string,
): string {
  // After MPI_Abort the launcher ends the ranks in any order, so the report's own word counts.
  const report = /^node-mpi(: rank \d+| check:) .*(\n( .*)?$)*/m.exec(output)?.[0];
  if (report !== undefined)
    return withUsersFrames(report)
      .replace(/^node-mpi: /, '')
      .trimEnd();
  const who = firstToEnd === undefined ? 'the job' : `rank ${firstToEnd}:`;
  return `${who} crashed, and the launcher's exit code was ${code}`;
}
