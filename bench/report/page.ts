/** Fills the generated parts of docs/performance.md. */
import type { Results } from '../results.js';
import { briefTable, describeConditions, summarize } from './tables.js';

const GENERATED = /(<!-- bench: (\S+) -->)[^]*?(<!-- \/bench -->)/g;

/**
 * `page` with new text between each `<!-- bench: NAME -->` and `<!-- /bench -->`. NAME is
 * `conditions` or a section.
 */
export function fillPage(page: string, results: Results): string {
  const [counts] = summarize(results).split('\n');
  return page.replace(GENERATED, (_whole, opening: string, name: string, closing: string) => {
    const part =
      name === 'conditions'
        ? `${describeConditions(results)}\n${counts}`
        : briefTable(results, name);
    return `${opening}\n\n${part || 'Not measured.'}\n\n${closing}`;
  });
}
