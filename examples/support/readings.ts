/** Finds the notation of a file from all of its lines, since `1,500` alone has three meanings. */
import { lineWithHole } from './empty-cells.js';
import { cellReader, FIXED_SPACES, hasBareCommas, mayUse, NOTATIONS, PLAIN } from './notations.js';
import type { Cell, Notation } from './notations.js';

/** A file as one notation has it. */
export interface Reading {
  readonly notation: Notation;
  /** The numbers of each line, up to the first cell that is none. */
  readonly rows: number[][];
  readonly misfit?: Place;
  /** The first line that seems to have a number cut in two. */
  readonly doubt?: Place;
}

export interface Place {
  /** Counted from 0. */
  readonly row: number;
  readonly text: string;
}

const GROUP_SPACE = new RegExp(`^[ ${FIXED_SPACES}]$`);

/** Two neighbours that look like one number: `1,000`, `1 000`, or `1,5` where `;` also separates. */
function cutNumber(line: string, cells: Cell[]): string | undefined {
  const gaps = cells
    .slice(1)
    .map(({ index }, i) => line.slice(cells[i].index + cells[i].text.length, index));
  const hasOtherThanCommas = line.includes(';') || gaps.some((gap) => !gap.includes(','));
  const at = gaps.findIndex((gap, i) => {
    const [left, right] = [cells[i].text, cells[i + 1].text];
    if (!/\d$/.test(left) || !/^\d/.test(right)) return false;
    if (gap === ',') return hasOtherThanCommas || /^0\d/.test(right);
    if (!GROUP_SPACE.test(gap) || !/^\D?[1-9]\d{0,2}$/.test(left)) return false;
    if (!/^\d{3}(?!\d)/.test(right)) return false;
    const isPadded = right.startsWith('0') && left.length < 3;
    return gap !== ' ' || isPadded || gaps.some((other) => /[,;\t]/.test(other));
  });
  return at < 0 ? undefined : cells[at].text + gaps[at] + cells[at + 1].text;
}

export function readAs(text: string, lines: string[], notation: Notation): Reading {
  const cellsOf = cellReader(notation, hasBareCommas(text, notation));
  const rows: number[][] = [];
  let doubt: Place | undefined;
  for (const [row, line] of lines.entries()) {
    const cells = cellsOf(line);
    const misfit = cells.find(({ value }) => value === undefined);
    if (misfit) return { notation, rows, misfit: { row, text: misfit.text } };
    const cut = doubt ? undefined : cutNumber(line, cells);
    if (cut !== undefined) doubt = { row, text: cut };
    rows.push(cells.map(({ value }) => value as number));
  }
  return { notation, rows, doubt };
}

/** The first line on which two readings differ, or -1. */
export function firstDifference({ rows }: Reading, other: Reading): number {
  return rows.findIndex((values, row) => values.join() !== other.rows[row]?.join());
}

const isTable = ({ rows }: Reading): boolean =>
  new Set(rows.map(({ length }) => length).filter(Boolean)).size === 1;

/** As `120,450,300` above `720`: a list that wraps. In `1,234,567` the short number is a head. */
function looksWrapped({ rows }: Reading): boolean {
  const hasThreeDigits = (value: number) => Math.abs(value) >= 100 && Number.isInteger(value);
  return rows.every((values) => values.length < 2 || values.every(hasThreeDigits));
}

export interface Verdict {
  readonly plain: Reading;
  /** The other readings that make sense of every line, no two alike. */
  readonly rivals: Reading[];
  /** Undefined if none makes sense, or several and none is likelier. */
  readonly taken: Reading | undefined;
}

export function weighReadings(text: string, lines: string[]): Verdict {
  const plain = readAs(text, lines, PLAIN);
  const rivals: Reading[] = [];
  for (const notation of NOTATIONS.filter((each) => each !== PLAIN && mayUse(text, each))) {
    const reading = readAs(text, lines, notation);
    if (reading.misfit || reading.doubt) continue;
    if ([plain, ...rivals].every((seen) => firstDifference(reading, seen) >= 0)) {
      rivals.push(reading);
    }
  }
  if (plain.misfit || plain.doubt) {
    return { plain, rivals, taken: rivals.length === 1 ? rivals[0] : undefined };
  }
  const isLikely = isTable(plain) || looksWrapped(plain) || lineWithHole(text, lines, false) >= 0;
  const tables = isLikely ? [] : rivals.filter(isTable);
  return { plain, rivals, taken: tables.length > 1 ? undefined : (tables[0] ?? plain) };
}
