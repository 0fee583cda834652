/** The ways to write a number, and what a line of text holds in each. */
import { parseDecimal } from './options.js';

/** Each is named by how it writes one number. In the plain one, commas and spaces only separate. */
export const NOTATIONS = ['1234.5', '1,234.5', '1.234,5', '1 234.5', '1 234,5'] as const;
export type Notation = (typeof NOTATIONS)[number];
export const PLAIN: Notation = '1234.5';

/** Spaces that typesetters and spreadsheets put inside a number. */
export const FIXED_SPACES = '\u00a0\u2009\u202f';

export interface Cell {
  readonly text: string;
  /** Where it begins in its line. */
  readonly index: number;
  /** Undefined if the text is no number. */
  readonly value: number | undefined;
}

export type CellReader = (line: string) => Cell[];

/** A spreadsheet that separates by commas puts quotes round each number that has one. */
export function hasBareCommas(text: string, notation: Notation): boolean {
  const isQuoted = /"[-+\u2212]?\d[\d.,]*,\d[\d.]*"/.test(text) && !/[;\t]/.test(text);
  return notation.includes(',') && !isQuoted;
}

/** Empty cells are left out. With `bareCommas`, a comma between digits is part of a number. */
export function cellReader(notation: Notation, bareCommas: boolean): CellReader {
  const decimal = notation.at(-2) as string;
  const ownMark = notation === PLAIN ? '' : notation[1].replace(' ', ` ${FIXED_SPACES}`);
  // The Swiss apostrophe can mean nothing else.
  const mark = `[${ownMark}'\u2019]`;
  // Threes, or the twos of lakh and crore before the last three.
  const groups = String.raw`[1-9](\d{0,2}(${mark}\d{3})+|\d?(,\d\d)+,\d{3})`;
  const grouped = new RegExp(String.raw`^[-+]?${groups}(?=$|[${decimal}eE])`);
  const marks = new RegExp(mark, 'g');
  const inner = (ownMark + decimal).replace(',', bareCommas ? ',' : '');
  const cells = new RegExp(String.raw`"[^"]*"|(?:[^\s,;]|(?<=\d)[${inner}](?=\d))+`, 'g');

  function valueOf(cell: string): number | undefined {
    const text = cell
      .replaceAll('\u2212', '-')
      .replace(grouped, (whole) => whole.replace(marks, ''));
    if (decimal === '.') return parseDecimal(text);
    return text.includes('.') ? undefined : parseDecimal(text.replace(',', '.'));
  }

  return (line) =>
    [...line.matchAll(cells)].flatMap(({ 0: text, index }) => {
      const content = text.replace(/^"(.*)"$/, '$1').trim();
      return content === '' ? [] : [{ text, index, value: valueOf(content) }];
    });
}

/** Whether `text` has anything that `notation` reads otherwise than the plain one does. */
export function mayUse(text: string, notation: Notation): boolean {
  const signs = {
    '1234.5': /^/,
    '1,234.5': /\d,\d{3}/,
    '1.234,5': /\d,\d|\.\d{3}\.\d/,
    '1 234.5': /\d[ \u00a0\u2009\u202f]\d{3}/,
    '1 234,5': /\d[ \u00a0\u2009\u202f]\d{3}/,
  };
  return signs[notation].test(text);
}
