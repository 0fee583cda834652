/** The results as Markdown. */
import { againstC, againstPython, meetsTarget, PLACEMENTS } from '../results.js';
import type { Language, Placement, Result, Results, Samples, Section } from '../results.js';
import { median, spread } from '../statistics.js';
import { formatFigure } from './units.js';

const SECTION_TITLES: Record<Section, string> = {
  everyday: 'Everyday code',
  messages: 'Messages',
  collectives: 'Collectives',
  'one-sided': 'One-sided communication',
  beyond: 'Awaited calls and objects',
  arrays: 'Distributed arrays',
  'event-loop': 'The event loop and the task pool',
  programs: 'Whole programs',
  tools: 'Checked mode and tracing',
  startup: 'Start-up and memory',
  'own-cost': "The binding's own cost",
};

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

/** The placements that node-mpi's job met, each with its samples. */
function placementsOf({ samples }: Result): [Placement, Samples][] {
  return PLACEMENTS.flatMap((placement): [Placement, Samples][] =>
    samples[placement]?.node.length ? [[placement, samples[placement]]] : [],
  );
}

function formatAgainstC(result: Result, value: number): string {
  if (Number.isNaN(value)) return '';
  return result.section === 'startup' ? formatFigure(result, value) : value.toFixed(2);
}

function formatTarget(result: Result): string {
  const { target = NaN, limit, margin } = result;
  if (margin !== undefined) return `C + ${formatFigure(result, margin)}`;
  return limit === undefined ? formatAgainstC(result, target) : formatFigure(result, limit);
}

/** A table of `lines`, without the columns that are empty in all of them. */
function tableOf(lines: Record<string, string>[]): string {
  const columns = Object.keys(lines[0]).filter((column) => lines.some((line) => line[column]));
  return markdownTable([columns, ...lines.map((line) => columns.map((column) => line[column]))]);
}

function fullLines(result: Result): Record<string, string>[] {
  const { site, name, section } = result;
  return placementsOf(result).map(([placement, samples]) => {
    const figure = (language: Language) => {
      const values = samples[language];
      if (values.length === 0) return '';
      const noise = Math.round((100 * spread(values)) / median(values));
      return formatFigure(result, median(values)) + (values.length > 1 ? ` ±${noise}%` : '');
    };
    const met = meetsTarget(result, samples);
    return {
      [site]: name,
      cores: placement === 'any' ? '' : placement,
      [section === 'tools' ? 'tool off' : 'C']: figure('c'),
      'node-mpi': figure('node'),
      mpi4py: figure('python'),
      [section === 'startup' ? 'difference' : 'ratio']: formatAgainstC(
        result,
        againstC(result, samples),
      ),
      target: met === null ? '' : `${formatTarget(result)} ${met ? 'met' : 'MISSED'}`,
      'against mpi4py': againstPython(samples) ?? '',
    };
  });
}

/** Every figure: a table for each section and site, with a line for each placement of a row. */
function fullTables({ results }: Results): string {
  const parts = Object.entries(SECTION_TITLES).flatMap(([key, title]) => {
    const inSection = results.filter(({ section }) => section === key);
    const tables = distinct(inSection.map(({ site }) => site))
      .map((site) => inSection.filter((result) => result.site === site).flatMap(fullLines))
      .filter((lines) => lines.length > 0)
      .map(tableOf);
    return tables.length > 0 ? [`## ${title}`, ...tables] : [];
  });
  return parts.join('\n\n');
}

/** The figure against C's, or alone where C has none, for each placement. Bold marks a miss. */
function briefCell(result: Result): string {
  const { near, far, any } = result.samples;
  const cells = (any ? [any] : [near, far]).map((samples) => {
    if (!samples?.node.length) return '–';
    const text =
      any?.c.length === 0
        ? formatFigure(result, median(samples.node))
        : formatAgainstC(result, againstC(result, samples));
    return meetsTarget(result, samples) === false ? `**${text}**` : text || '–';
  });
  return cells.join(' / ');
}

/** One section in one table, with a column for each site; empty if it was not measured. */
export function briefTable({ results }: Results, section: string): string {
  const inSection = results.filter((result) => result.section === section);
  const sites = distinct(inSection.map(({ site }) => site));
  const lines = distinct(inSection.map(({ name }) => name)).map((work) => {
    const row = inSection.filter(({ name }) => name === work);
    const cells = sites.map((site) => {
      const result = row.find((each) => each.site === site);
      return [site.replace(/(Node \d+).*/, '$1'), result ? briefCell(result) : ''] as const;
    });
    return {
      work,
      ...Object.fromEntries(cells),
      target: row.map(formatTarget).find(Boolean) ?? '',
    };
  });
  return lines.length > 0 ? tableOf(lines) : '';
}

/** The machine and the versions, in a sentence. */
export function describeConditions({ conditions, python, results }: Results): string {
  const { processor, cores, ranks, launcherArgs, paired } = conditions;
  const software = distinct(results.flatMap(({ site }) => site.split(', '))).toSorted();
  const flags = launcherArgs.length > 0 ? `, launched with \`${launcherArgs.join(' ')}\`` : '';
  const pairing = paired ? " The loops' C times are from within the Node job." : '';
  const versions = [...software, python ?? 'no mpi4py'].join(', ');
  return `${processor}, ${cores} cores; ${versions}. ${ranks} ranks${flags}.${pairing}`;
}

/** How many targets are met, and the rows that miss one or trail mpi4py. Each placement counts. */
export function summarize({ results }: Results): string {
  const verdicts = results.flatMap((result) =>
    placementsOf(result).map(([placement, samples]) => ({
      site: result.site,
      name: placement === 'any' ? result.name : `${result.name} (${placement})`,
      met: meetsTarget(result, samples),
      python: againstPython(samples),
    })),
  );
  const [met, missed] = [true, false].map((is) => verdicts.filter(({ met }) => met === is));
  const [better, level, worse] = ['better', 'level', 'worse'].map((is) =>
    verdicts.filter(({ python }) => python === is),
  );
  let counts = `${met.length} of ${met.length + missed.length} targets are met.`;
  if (verdicts.some(({ python }) => python)) {
    counts += ` Against mpi4py, ${better.length} figures are better, ${level.length} level and ${worse.length} worse.`;
  }
  const list = (heading: string, found: typeof verdicts) =>
    distinct(found.map(({ site }) => site)).map((site) => {
      const names = found.filter((verdict) => verdict.site === site).map(({ name }) => name);
      return `- ${heading} on ${site}: ${names.join('; ')}.`;
    });
  const exceptions = [...list('Missed', missed), ...list('Worse than mpi4py', worse)];
  return [counts, exceptions.join('\n')].filter(Boolean).join('\n\n');
}

export function fullReport(results: Results): string {
  return `${fullTables(results)}\n\n## Summary\n\n${describeConditions(results)}\n\n${summarize(results)}\n`;
}
