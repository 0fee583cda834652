/** Reads text files of numbers, as editors and spreadsheets save them. */
import { readFileSync, statSync } from 'node:fs';
import { lineWithHole } from './empty-cells.js';
import { hasBareCommas, NOTATIONS, PLAIN, type Notation } from './notations.js';
import { choice, UsageError } from './options.js';
import { firstDifference, readAs, weighReadings, type Reading } from './readings.js';

/** The numbers on one line of a file. */
export interface NumberRow {
  /** Counted from 1, blank lines included, as an editor does. */
  line: number;
  values: number[];
}

const MAX_MEBIBYTES = 256;
const LONGEST_QUOTE = 40;
const MOST_SHOWN = 6;

/** For a program that reads such files. */
export const notationOption = {
  ...choice(`how the files write numbers: '${NOTATIONS.join("', '")}'`, ['auto', ...NOTATIONS]),
  placeholder: 'SAMPLE',
};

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

function spellRow({ rows }: Reading, row: number): string {
  const values = rows[row];
  if (values.length === 1) return `the number ${values[0]}`;
  const rest = values.length > MOST_SHOWN ? ' ...' : '';
  return `the ${values.length} numbers ${values.slice(0, MOST_SHOWN).join(' ')}${rest}`;
}

function spellChoices(readings: Reading[], row: number): string {
  return readings
    .map((reading) => `--notation '${reading.notation}' for ${spellRow(reading, row)}`)
    .join(', or ');
}

/** The reading that the whole file bears out. Where there was a choice, `note` tells of it. */
function likeliestReading(
  path: string,
  text: string,
  lines: string[],
): Reading & { note?: string } {
  const { plain, rivals, taken } = weighReadings(text, lines);
  const possible = plain.misfit ? rivals : [plain, ...rivals];
  if (possible.length === 0) return plain;
  const reading = taken ?? possible[0];
  const others = possible.filter((other) => other !== reading);
  if (taken === plain && others.length === 0) return plain;
  if (taken === undefined && others.length === 0 && plain.doubt) {
    const advice = `Write all numbers in one way, or pass --notation '${PLAIN}' for several`;
    const problem = `${quote(plain.doubt.text)} could be one number or several. ${advice}.`;
    throw lineError(path, plain.doubt.row + 1, problem);
  }
  const row = firstDifference(reading, others[0] ?? plain);
  const line = quote(lines[row].trim());
  if (taken === undefined) {
    const problem = `${line} can be read in several ways. Pass ${spellChoices(possible, row)}.`;
    throw lineError(path, row + 1, problem);
  }
  const advice = others.length > 0 ? ` Pass ${spellChoices(others, row)}.` : '';
  const note = `${path}, line ${row + 1}: read ${line} as ${spellRow(taken, row)}.${advice}`;
  return { ...taken, note };
}

/**
 * The lines of a file that hold numbers, which spaces, tabs, commas or semicolons separate.
 * Anything else in it is a `UsageError` that names its line.
 */
export function readRows(path: string, notation: Notation | 'auto' = 'auto'): NumberRow[] {
  const text = readText(path);
  const lines = text.split(/\r\n|\r|\n/);
  const reading: Reading & { note?: string } =
    notation === 'auto' ? likeliestReading(path, text, lines) : readAs(text, lines, notation);
  if (reading.misfit) {
    const cell = quote(reading.misfit.text.replace(/^"(.*)"$/, '$1'));
    throw lineError(path, reading.misfit.row + 1, `${cell} is not a number`);
  }
  const hole = lineWithHole(text, lines, hasBareCommas(text, reading.notation));
  if (hole >= 0) throw lineError(path, hole + 1, 'a number is missing: a cell is empty');
  const rows = reading.rows
    .map((values, index) => ({ line: index + 1, values }))
    .filter(({ values }) => values.length > 0);
  if (rows.length === 0) throw new UsageError(`${path} holds no numbers`);
  if (reading.note) console.error(reading.note);
  return rows;
}

/** All the numbers of a file, in order, however they are spread over its lines. */
export function readNumbers(path: string, notation?: Notation | 'auto'): Float64Array {
  return Float64Array.from(readRows(path, notation).flatMap(({ values }) => values));
}
