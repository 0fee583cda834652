/** What awaiting costs the rest of a program, and the speed of large objects and of the pool. */
import type { Row } from '../results.js';
import type { Site } from '../site.js';
import type { Suite } from './suite.js';

/** A program prints one JSON line, with a figure under each of its rows' keys. */
type Line = Partial<Record<string, number>>;

interface KeyedRow extends Row {
  key: string;
}

interface Programs {
  node: string;
  c?: 'pending';
  python?: string;
  /** A virtual machine's host takes idle memory back, and whoever runs first would pay to get it. */
  isRehearsed?: boolean;
}

async function figuresOf(site: Site, command: string[] | null, ranks?: number): Promise<Line> {
  return command ? (await site.launch<Line>(command, ranks))[0] : {};
}

function suite(
  programs: Programs,
  rows: Omit<KeyedRow, 'section'>[],
  ranks: number | 'all' = 2,
): Suite<KeyedRow> {
  return {
    rows: () => rows.map((row) => ({ ...row, section: 'event-loop' })),

    async measure(wanted, site) {
      const launch = (command: string[] | null) =>
        figuresOf(site, command, ranks === 'all' ? undefined : ranks);
      const run = async (command: string[] | null) => {
        if (programs.isRehearsed) await launch(command);
        return launch(command);
      };
      const node = await run(site.node(`bench/ranks/${programs.node}`));
      const c = await run(programs.c ? [site.c(programs.c)] : null);
      const python = await run(programs.python ? site.python(programs.python) : null);
      return wanted.map(({ key }) => ({ c: c[key], node: node[key], python: python[key] }));
    },

    repeats: (launches) => Math.min(launches, 3),
  };
}

/** One copy of the array, and room for MPI's and V8's own needs. */
const ONE_COPY = 1.1 * 256e6;

export const eventLoopSuites = [
  suite({ node: 'responsiveness.js' }, [
    { name: 'idle await, CPU', key: 'idleShare', display: 'share', limit: 0.03 },
    { name: 'idle await, answer after idling', key: 'answer', display: 'time', limit: 0.005 },
    { name: 'busy await, timer lateness', key: 'lateness', display: 'time', limit: 0.01 },
  ]),

  suite(
    { node: 'pending.js', c: 'pending' },
    ['ordered', 'shuffled'].flatMap((order) =>
      [1000, 10_000].map((count) => ({
        name: `${count} pending receives, ${order}`,
        key: `${order}${count}`,
        display: 'time' as const,
      })),
    ),
  ),

  suite({ node: 'large-object.js', python: 'large_object.py', isRehearsed: true }, [
    { name: '256 MB object, hop', key: 'seconds', display: 'time' },
    { name: '256 MB object, sender', key: 'sender', display: 'memory', limit: ONE_COPY },
    { name: '256 MB object, receiver', key: 'receiver', display: 'memory', limit: ONE_COPY },
  ]),

  suite(
    { node: 'pool.js', python: 'pool.py' },
    [
      { name: 'pool, empty tasks singly', key: 'single', display: 'time' },
      { name: 'pool, empty tasks by map', key: 'mapped', display: 'time' },
      { name: 'pool, memory for a million inputs', key: 'bytes', display: 'memory' },
    ],
    'all',
  ),
];
