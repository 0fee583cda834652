/** The results as Markdown tables, one for each section and MPI. */
import { excess, meetsTarget, type Result, type Results, type Section } from '../results.js';
import { median, spread } from '../statistics.js';
import { formatFigure } from './units.js';

export const SECTION_TITLES: Record<Section, string> = {
  messages: 'Messages',
  collectives: 'Collectives',
  'one-sided': 'One-sided communication',
  beyond: 'Awaited calls and objects',
  'event-loop': 'The event loop and the task pool',
  programs: 'Whole programs',
  tools: 'Checked mode and tracing',
  startup: 'Start-up and memory',
  'own-cost': "The binding's own cost",
};

/** Ratios closer than this are level, whatever their spread. */
const LEVEL = 0.03;

export function distinct<T>(values: T[]): T[] {
  return [...new Set(values)];
}

/** Aligned, so that it reads in a terminal too. The first column is text, the rest figures. */
function markdownTable([header, ...body]: string[][]): string {
  const widths = header.map((_, k) =>
    Math.max(3, ...[header, ...body].map((row) => row[k].length)),
  );
  const rule = widths.map((width, k) => '-'.repeat(width - 1) + (k === 0 ? '-' : ':'));
  const pad = (cell: string, k: number) => cell[k === 0 ? 'padEnd' : 'padStart'](widths[k]);
  return [header, rule, ...body].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

/** How node-mpi does against mpi4py. Each is taken relative to the C loop that ran beside it. */
export function againstPython({ section, samples }: Result): 'better' | 'level' | 'worse' | '' {
  const { c } = samples;
  const [nodeVsC, pythonVsC] =
    c.length > 0 ? [samples.nodeVsC, samples.pythonVsC] : [samples.node, samples.python];
  if (pythonVsC.length === 0) return '';
  const lead = median(pythonVsC) - median(nodeVsC);
  const scale = section === 'startup' ? median(c) : median(pythonVsC);
  const noise = Math.max(LEVEL * scale, spread(nodeVsC) + spread(pythonVsC));
  if (Math.abs(lead) <= noise) return 'level';
  return lead > 0 ? 'better' : 'worse';
}

function comparisonCells(result: Result): Record<string, string> {
  const { section, samples, target, limit, margin } = result;
  const isDifference = section === 'startup';
  const figure = (values: number[]) => (values.length ? formatFigure(result, median(values)) : '');
  const versus = (value: number) => (isDifference ? formatFigure(result, value) : value.toFixed(2));
  const withSpread = (values: number[]) => {
    if (values.length === 0) return '';
    return versus(median(values)) + (values.length > 1 ? ` ±${versus(spread(values))}` : '');
  };
  const isPaired = !isDifference && section !== 'programs' && section !== 'event-loop';
  let goal = target === undefined ? figure(limit === undefined ? [] : [limit]) : versus(target);
  if (margin !== undefined) goal = `C + ${figure([margin])}`;
  const verdict = goal && `${goal} ${meetsTarget(result) ? 'met' : 'MISSED'}`;
  if (section === 'tools') {
    return {
      off: figure(samples.c),
      on: figure(samples.node),
      'on ÷ off': withSpread(samples.nodeVsC),
      target: verdict,
    };
  }
  const relation = isDifference ? '− C' : '÷ C';
  return {
    C: figure(samples.c),
    'node-mpi': figure(samples.node),
    mpi4py: figure(samples.python),
    [`node-mpi ${relation}`]: withSpread(samples.nodeVsC),
    highest: isPaired ? versus(Math.max(...samples.nodeVsC)) : '',
    apart: isPaired ? versus(median(samples.node) / median(samples.c)) : '',
    'over C': section === 'one-sided' ? figure([Math.max(0, excess(result))]) : '',
    target: verdict,
    [`mpi4py ${relation}`]: withSpread(samples.pythonVsC),
    'against mpi4py': againstPython(result),
  };
}

function comparisonTable(mpi: string, results: Result[]): string {
  const rows = results.map(comparisonCells);
  const columns = Object.keys(rows[0]).filter((column) => rows.some((row) => row[column] !== ''));
  return markdownTable([
    [mpi, ...columns],
    ...rows.map((row, k) => [results[k].name, ...columns.map((column) => row[column])]),
  ]);
}

function growthTable(mpi: string, results: Result[]): string {
  const counts = distinct(results.map(({ point }) => point?.x));
  const cell = (call?: string, ranks?: number) => {
    const result = results.find(({ point }) => point?.series === call && point?.x === ranks);
    return result ? formatFigure(result, median(result.samples.node)) : '';
  };
  return markdownTable([
    [mpi, ...counts.map((ranks) => `${ranks} ranks`)],
    ...distinct(results.map(({ point }) => point?.series)).map((call) => [
      call ?? '',
      ...counts.map((ranks) => cell(call, ranks)),
    ]),
  ]);
}

/** The tables of one section; empty if none of its rows was measured. */
export function sectionTables({ results }: Results, section: Section): string {
  const inSection = results.filter((result) => result.section === section);
  const table = section === 'own-cost' ? growthTable : comparisonTable;
  return distinct(inSection.map(({ mpi }) => mpi))
    .map((mpi) =>
      table(
        mpi,
        inSection.filter((result) => result.mpi === mpi),
      ),
    )
    .join('\n\n');
}

/** The machine and the versions, in a sentence. */
export function describeConditions({ conditions, python, results }: Results): string {
  const { processor, cores, node, ranks, launcherArgs } = conditions;
  const software = [
    `Node ${node}`,
    ...distinct(results.map(({ mpi }) => mpi)),
    python ?? 'no mpi4py',
  ];
  const flags = launcherArgs.length > 0 ? `, launched with \`${launcherArgs.join(' ')}\`` : '';
  return `${processor}, ${cores} cores; ${software.join(', ')}. ${ranks} ranks${flags}.`;
}

/** How many targets are met, and a line for each row that misses one or trails mpi4py. */
export function summarize({ results }: Results): string {
  const count = (holds: (result: Result) => boolean) => results.filter(holds).length;
  const [better, level, worse] = ['better', 'level', 'worse'].map((verdict) =>
    count((result) => againstPython(result) === verdict),
  );
  const met = count((result) => meetsTarget(result) === true);
  const sentences = [
    `${met} of ${count((result) => meetsTarget(result) !== null)} targets are met.`,
  ];
  if (better + level + worse > 0) {
    sentences.push(`Against mpi4py, ${better} rows are better, ${level} level and ${worse} worse.`);
  }
  const list = (heading: string, holds: (result: Result) => boolean) =>
    distinct(results.filter(holds).map(({ mpi }) => mpi)).map((mpi) => {
      const rows = results.filter((result) => holds(result) && result.mpi === mpi);
      return `- ${heading} on ${mpi}: ${rows.map(({ name }) => name).join('; ')}.`;
    });
  const exceptions = [
    ...list('Missed', (result) => meetsTarget(result) === false),
    ...list('Worse than mpi4py', (result) => againstPython(result) === 'worse'),
  ];
  return [sentences.join(' '), exceptions.join('\n')].filter(Boolean).join('\n\n');
}
