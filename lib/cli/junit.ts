/** Results as JUnit XML, which CI systems show. */
import { stripVTControlCharacters } from 'node:util';
import type { CaseResult } from '../testing/cases/run.js';
import { accountOf, countOf, titleOf, type Suite } from './test-report.js';

/** XML 1.0 can't hold these, even escaped. */
const FORBIDDEN = /[^\t\n\r -\u{d7ff}\u{e000}-\u{fffd}\u{10000}-\u{10ffff}]/gu;

function escaped(text: string, special: RegExp): string {
  return stripVTControlCharacters(text)
    .replace(FORBIDDEN, '\u{fffd}')
    .replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

type Attributes = Record<string, string | number>;

/** `content` is text, or the child elements. */
function element(name: string, attributes: Attributes, content: string | string[] = []): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escaped(String(value), /[&<>"\t\n\r]/g)}"`,
  );
  const start = `<${name}${list.join('')}`;
  if (content.length === 0) return `${start}/>`;
  const inner =
    typeof content === 'string' ? escaped(content, /[&<>]/g) : ['', ...content, ''].join('\n');
  return `${start}>${inner}</${name}>`;
}

function secondsOf(results: readonly CaseResult[]): string {
  return (results.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000).toFixed(3);
}

function totalsOf(results: readonly CaseResult[]): Attributes {
  return {
    tests: results.length,
    failures: countOf(results, 'failed'),
    errors: 0,
    skipped: countOf(results, 'skipped'),
    time: secondsOf(results),
  };
}

function childrenOf(result: CaseResult): string[] {
  if (result.state === 'passed') return [];
  if (result.state === 'skipped') return [element('skipped', { message: result.detail })];
  const account = accountOf(result);
  return [
    element('failure', { message: account.split('\n')[0] }, account),
    ...(result.output === '' ? [] : [element('system-out', {}, result.output)]),
  ];
}

function suiteElement(suite: Suite): string {
  const { file, results } = suite;
  const classname = titleOf(suite);
  const cases = results.map((result) => {
    const attributes = { name: result.name, classname, file, time: secondsOf([result]) };
    return element('testcase', attributes, childrenOf(result));
  });
  return element('testsuite', { name: classname, ...totalsOf(results) }, cases);
}

export function formatJUnit(suites: readonly Suite[]): string {
  const totals = totalsOf(suites.flatMap(({ results }) => results));
  const root = element(
    'testsuites',
    { name: 'node-mpi test', ...totals },
    suites.map(suiteElement),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
