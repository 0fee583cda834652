/** What starting MPI adds to each language's empty program, from `exec` until MPI is ready. */
import type { Row } from '../results.js';
import type { Site } from '../site.js';
import type { Suite } from './suite.js';

type Cost = Record<'seconds' | 'bytes', number>;

interface StartupRow extends Row {
  measures: keyof Cost;
}

/** The highest cost among the ranks. They wait for each other, so the last one's is the job's. */
async function costOf(site: Site, command: string[] | null): Promise<Cost> {
  if (command === null) return { seconds: NaN, bytes: NaN };
  const ranks = await site.launch<Cost>([site.c('stopwatch'), ...command]);
  return {
    seconds: Math.max(...ranks.map(({ seconds }) => seconds)),
    bytes: Math.max(...ranks.map(({ bytes }) => bytes)),
  };
}

async function addedCost(site: Site, command: (mode: string) => string[] | null): Promise<Cost> {
  const bare = await costOf(site, command('bare'));
  const full = await costOf(site, command('mpi'));
  return { seconds: full.seconds - bare.seconds, bytes: full.bytes - bare.bytes };
}

export const startupSuite: Suite<StartupRow> = {
  rows: () => [
    {
      section: 'startup',
      name: 'start-up time',
      measures: 'seconds',
      display: 'time',
      target: 0.02,
    },
    {
      section: 'startup',
      name: 'start-up memory',
      measures: 'bytes',
      display: 'memory',
      target: 1e7,
    },
  ],

  async measure(rows, site) {
    const c = await addedCost(site, (mode) => [
      site.c(mode === 'bare' ? 'startup-bare' : 'startup'),
    ]);
    const node = await addedCost(site, (mode) => site.node('bench/ranks/startup.js', mode));
    const python = await addedCost(site, (mode) => site.python('startup.py', mode));
    return rows.map(({ measures: key }) => ({
      c: c[key],
      node: node[key],
      python: python[key],
    }));
  },
};
