/** Reads text files of numbers, as editors and spreadsheets save them. */
import { readFileSync, statSync } from 'node:fs';
import { parseDecimal, UsageError } from './options.js';

/** The numbers on one line of a file. */
export interface NumberRow {
  /** Counted from 1, blank lines included, as an editor does. */
  line: number;
  values: number[];
}

const MAX_MEBIBYTES = 256;
const LONGEST_QUOTE = 40;

/** The error for a line that a program can't use. */
export function lineError(path: string, line: number, problem: string): UsageError {
  return new UsageError(`${path}, line ${line}: ${problem}`);
}

function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}

/** UTF-16 shows in its byte-order mark or, without one, in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

function readText(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${path}: no such file`);
  if (stats.isDirectory()) throw new UsageError(`${path} is a directory, not a file of numbers`);
  if (stats.size > MAX_MEBIBYTES * 2 ** 20) {
    throw new UsageError(`${path} is larger than the limit of ${MAX_MEBIBYTES} MiB`);
  }
  const bytes = readFileSync(path);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes('\0')) throw new UsageError(`${path} is not text: save it as UTF-8 or UTF-16`);
  return text;
}

function ambiguity(path: string, line: number, text: string): UsageError {
  const advice = 'Write decimals with a point, and thousands without a separator';
  return lineError(path, line, `${quote(text)} could be one number or several. ${advice}.`);
}

/** In a column of single numbers, a line such as 1,5 is more likely one number than two. */
function checkColumn(path: string, lines: string[]): void {
  const pair = lines.findIndex((line) => /^[^,]*\d,\d+\s*$/.test(line));
  if (pair < 0 || !lines.some((line) => /\d/.test(line) && !line.includes(','))) return;
  if (lines.every((line) => /^\s*([^\s,;]+(,\d+)?\s*)?$/.test(line))) {
    throw ambiguity(path, pair + 1, lines[pair]);
  }
}

/** The place where `line` may hold one number, as in 1,5 or 1,000, that would be read as two. */
function doubtfulSeparator(line: string): string | undefined {
  const hasOtherSeparators = /;|[\d.]\s+[-+.\d]/.test(line);
  const comma = hasOtherSeparators ? /\d,\d/ : /\d,0\d/;
  const words = line.split(/[ \t;]+/);
  return words.find((word) => comma.test(word) || /\d[\u00a0\u2009\u202f]\d{3}/.test(word));
}

function parseLine(path: string, line: number, saved: string): number[] {
  // Quotes around several words stay, so that such a cell is refused as a whole.
  const text = saved.replace(/"\s*([^\s,;"]*)\s*"|"[^"]*"/g, (cell, word?: string) => word ?? cell);
  const values = (text.match(/"[^"]*"|[^\s,;]+/g) ?? []).map((cell) => {
    const value = parseDecimal(cell.replaceAll('\u2212', '-'));
    if (value === undefined) throw lineError(path, line, `${quote(cell)} is not a number`);
    return value;
  });
  const doubtful = doubtfulSeparator(text);
  if (doubtful !== undefined) throw ambiguity(path, line, doubtful);
  if (/[\d.]\s*[,;]\s*[,;][\s,;]*[^\s,;]/.test(text)) {
    throw lineError(path, line, 'a number is missing between two separators');
  }
  return values;
}

/**
 * The lines of a file that hold numbers, which spaces, tabs, commas or semicolons separate.
 * Anything else in it is a `UsageError` that names its line.
 */
export function readRows(path: string): NumberRow[] {
  const lines = readText(path).split(/\r\n|\r|\n/);
  const rows = lines
    .map((text, index) => ({ line: index + 1, values: parseLine(path, index + 1, text) }))
    .filter(({ values }) => values.length > 0);
  if (rows.length === 0) throw new UsageError(`${path} holds no numbers`);
  checkColumn(path, lines);
  return rows;
}

/** All the numbers of a file, in order, however they are spread over its lines. */
export function readNumbers(path: string): Float64Array {
  return Float64Array.from(readRows(path).flatMap(({ values }) => values));
}
