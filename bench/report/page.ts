/** Fills the generated parts of docs/performance.md. */
import type { Results, Section } from '../results.js';
import { describeConditions, SECTION_TITLES, sectionTables, summarize } from './tables.js';

const GENERATED = /(<!-- bench: (\S+) -->)[^]*?(<!-- \/bench -->)/g;

/** `page` with new text between each `<!-- bench: NAME -->` and `<!-- /bench -->`. */
export function fillPage(page: string, results: Results, plots: string[]): string {
  const parts: Record<string, string | undefined> = {
    summary: `${describeConditions(results)}\n\n${summarize(results)}`,
    plots: plots.map((path) => `![Plot: ${path.replace(/.*\/|\.svg/g, '')}](${path})`).join('\n'),
  };
  for (const section of Object.keys(SECTION_TITLES) as Section[]) {
    parts[section] = sectionTables(results, section);
  }
  return page.replace(GENERATED, (_whole, opening: string, name: string, closing: string) => {
    const part = parts[name];
    if (part === undefined) throw new Error(`${opening} names nothing that the benchmark writes.`);
    return `${opening}\n\n${part || 'Not measured.'}\n\n${closing}`;
  });
}
