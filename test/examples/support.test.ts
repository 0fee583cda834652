import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { readNumbers, readRows } from '../../examples/support/number-file.js';
import { choice, file, flag, integer, real } from '../../examples/support/options.js';
import { parseOptions, UsageError } from '../../examples/support/options.js';
import { heatColor, writePng } from '../../examples/support/png.js';
import { ProgressBar } from '../../examples/support/progress.js';
import { Random } from '../../examples/support/random.js';
import {
  atLeast,
  evenFrom,
  exactly,
  powerOfTwo,
  square,
} from '../../examples/support/rank-counts.js';

const directory = mkdtempSync(join(tmpdir(), 'node-mpi-support-'));
afterAll(() => rmSync(directory, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

describe('options', () => {
  const options = {
    gridSize: integer('', 8, { max: 1e8 }),
    from: real('', 0),
    log: flag(''),
    input: file(''),
    form: choice('', ['a', 'b']),
  };
  const parse = (line: string) => parseOptions(options, line.match(/\S+/g) ?? []);

  test('what is left out has its default', () => {
    expect(parse('')).toEqual({ gridSize: 8, from: 0, log: false, input: null, form: 'a' });
  });

  test.each([
    ['--grid-size 1e7', { gridSize: 1e7 }],
    ['--grid-size=10_000', { gridSize: 10_000 }],
    ['--from -.5 --log', { from: -0.5, log: true }],
    ['--form a --form b --input x', { form: 'b', input: 'x' }],
  ])('%s is understood', (line, values) => {
    expect(parse(line)).toMatchObject(values);
  });

  test.each([
    ['--grid-size 1.5', "--grid-size must be a whole number from 1 to 100000000, not '1.5'"],
    ['--grid-size 0', "not '0'"],
    ['--grid-size 1e9', "not '1e9'"],
    ['--from 0x10', "--from must be a number, not '0x10'"],
    ['--from 1e999', "not '1e999'"],
    ['--from=', "not ''"],
    ['--form c', "--form must be one of a, b, not 'c'"],
    ['--input', '--input needs a value'],
    ['--input --log', '--input needs a value'],
    ['--log=no', '--log must be given alone'],
    ['--constructor', 'unknown option --constructor'],
    ['-np 4', 'unknown option -np'],
    ['12', "unexpected argument '12'"],
  ])('%s is refused', (line, message) => {
    expect(() => parse(line)).toThrow(UsageError);
    expect(() => parse(line)).toThrow(message);
  });
});

test.each([
  [powerOfTwo, [1, 2, 4, 8]],
  [square, [1, 4, 9]],
  [evenFrom(4), [4, 6, 8]],
  [atLeast(7), [7, 8, 9]],
  [exactly(3), [3]],
])('%o fits just the counts %j', (counts, fitting) => {
  expect([1, 2, 3, 4, 5, 6, 7, 8, 9].filter((size) => counts.fits(size))).toEqual(fitting);
});

describe('number files', () => {
  function saved(content: string | Uint8Array): string {
    writeFileSync(join(directory, 'numbers'), content);
    return join(directory, 'numbers');
  }
  const text = '1 -2.5\n30 4e2\n';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');

  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16(text)],
    ['big-endian UTF-16 without a mark', utf16(text).swap16()],
    ['CRLF and blank lines', '\r\n1 -2.5\r\n \r\n30 4e2'],
    ['CR', '1 -2.5\r30 4e2\r'],
    ['commas', '1,-2.5,\n,,\n30, 4e2\n'],
    ['semicolons and tabs', '1;-2.5\n30\t4E+02\n'],
    ['quoted cells', '"1","-2.5",""\n"30","400"\n'],
    ['typeset signs and spaces', '+1\u00a0\u22122.5\n30. 400\n'],
  ])('are read with %s', (_, content) => {
    expect(readRows(saved(content)).map(({ values }) => values)).toEqual([
      [1, -2.5],
      [30, 400],
    ]);
  });

  test.each([
    ['1\r\n\r\n2 two\r\n', 'line 3: "two" is not a number'],
    ['x,y\n1,2\n', 'line 1: "x" is not a number'],
    ['1\nNaN\n', 'line 2: "NaN" is not a number'],
    ['1e999\n', 'line 1: "1e999" is not a number'],
    ['1,2\n3,,4\n', 'line 2: a number is missing'],
    [',2,3\n4,5,6\n', 'line 1: a number is missing'],
    ['1\n""\n3\n', 'line 2: a number is missing'],
    ['1,\n4,5\n', 'line 1: a number is missing'],
    ['1,2,3\n4,5,\n', 'line 2: a number is missing'],
    ['1\t\t3\n4\t5\t6\n', 'line 1: a number is missing'],
    ['1\t2\n\t4\n', 'line 2: a number is missing'],
    ['1\t\t3\n', 'line 1: a number is missing'],
    ['1,5;2\n;4,5\n', 'line 2: a number is missing'],
    ['"1","2"\n"","4"\n', 'line 2: a number is missing'],
    ['1 "" 3\n', 'line 1: a number is missing'],
    ['7\n1,000\n', "--notation '1,234.5' for the number 1000, or --notation '1.234,5' for the"],
    ['1,234\n12\n', 'line 1: "1,234" can be read in several ways'],
    ['1,234.5;2,5\n', 'line 1: "1,234.5" could be one number or several'],
    ['1 000 2 000\n', 'line 1: "1 000" could be one number or several'],
    ['"1,23,4"\n', 'line 1: "1,23,4" is not a number'],
    [' \n\n', 'holds no numbers'],
    ['PK\x03\x04\0\0', 'is not text'],
  ])('%j is refused with its cause', (content, message) => {
    expect(() => readNumbers(saved(content))).toThrow(message);
  });

  function readWithNotes(content: string, notation?: Parameters<typeof readRows>[1]) {
    const notes = vi.spyOn(console, 'error').mockReturnValue();
    const rows = readRows(saved(content), notation).map(({ values }) => values.join(' '));
    return [rows.join(' | '), notes.mock.calls.join()];
  }

  test.each([
    [
      '1,234.5\n2,500.25\n17.5\n',
      '1234.5 | 2500.25 | 17.5',
      'line 1: read "1,234.5" as the number',
    ],
    ['12\n1,234,567\n', '12 | 1234567', 'line 2: read "1,234,567" as the number 1234567'],
    ['12\n1,23,456\n', '12 | 123456', 'as the number 123456'],
    ['"1,234.5","-2"\n', '1234.5 -2', 'as the 2 numbers 1234.5 -2'],
    ['"1,234.5",2,300\n', '1234.5 2 300', 'as the 3 numbers'],
    ['1,000.5\t2\n', '1000.5 2', 'as the 2 numbers 1000.5 2'],
    ['1;2\n1,5;2\n', '1 2 | 1.5 2', 'line 2: read "1,5;2" as the 2 numbers 1.5 2'],
    ['1,5 2,5e1\n', '1.5 25', 'as the 2 numbers 1.5 25'],
    ['3000\n-2,25\n', '3000 | -2.25', 'as the number -2.25'],
    ['1.234,5\n7\n', '1234.5 | 7', 'as the number 1234.5'],
    ['1.234.567\n', '1234567', 'as the number 1234567'],
    ['1\u202f234\n', '1234', 'as the number 1234'],
    ['1 234,5;2 500,25\n', '1234.5 2500.25', 'as the 2 numbers'],
    ['1 234 567\n12\n', '1234567 | 12', "--notation '1234.5' for the 3 numbers 1 234 567"],
    ['1,5\n2,5\n', '1 5 | 2 5', "2 numbers 1 5. Pass --notation '1.234,5' for the number 1.5"],
    ['1,234.5\n2,500.25\n', '1 234.5 | 2 500.25', "--notation '1,234.5' for the number 1234.5"],
    ['120,450,300\n720\n', '120 450 300 | 720', "--notation '1,234.5'"],
  ])('%j is read as %s, with a note', (content, numbers, note) => {
    expect(readWithNotes(content)).toEqual([numbers, expect.stringContaining(note)]);
  });

  test.each([
    ["1'234.5\n", '1234.5'],
    ['1.234\n5.678\n', '1.234 | 5.678'],
    ['1.5,2.5\n3,4\n', '1.5 2.5 | 3 4'],
    ['1,2,3,\n4,5,6,7,\n8,9,10,11\n', '1 2 3 | 4 5 6 7 | 8 9 10 11'],
    ['\t1\t2\n\t3\t4\n', '1 2 | 3 4'],
    ['1,\t2\n3, 4\n', '1 2 | 3 4'],
    ['001 002\n10 20\n', '1 2 | 10 20'],
  ])('%j can only be %s', (content, numbers) => {
    expect(readWithNotes(content)).toEqual([numbers, '']);
  });

  test.each([
    ['1234.5', '1 500'],
    ['1,234.5', '1500'],
    ['1.234,5', '1.5'],
  ] as const)('in the notation %s, 1,500 is %s', (notation, numbers) => {
    expect(readWithNotes('1,500\n', notation)).toEqual([numbers, '']);
  });

  test('a missing file and a directory are named', () => {
    expect(() => readNumbers(join(directory, 'none'))).toThrow(/none: no such file/);
    expect(() => readNumbers(directory)).toThrow(`${directory} is a directory`);
  });
});

describe('random numbers', () => {
  test('repeat for a seed and stream, and differ for any other', () => {
    const draw = (seed: number, stream: number) => new Random(seed, stream).doubles(4).join();
    expect(draw(1, 2)).toBe(draw(1, 2));
    expect(new Set([draw(0, 0), draw(0, 1), draw(1, 0), draw(1, 1)]).size).toBe(4);
  });

  test('cover a range evenly, both ends included', () => {
    const values = new Random(1).integers(50_000, -2, 2);
    for (const wanted of [-2, -1, 0, 1, 2]) {
      expect(values.filter((value) => value === wanted).length / 50_000).toBeCloseTo(0.2, 2);
    }
  });
});

test('a picture has its pixels row by row from the top left', () => {
  const path = join(directory, 'picture.png');
  writePng(path, 2, 3, (x, y) => (x === 1 ? heatColor(y / 2) : [1, 2, y]));
  const { width, height, data } = PNG.sync.read(readFileSync(path));
  expect([width, height]).toEqual([2, 3]);
  expect([...data.subarray(8, 16)]).toEqual([1, 2, 1, 255, 255, 128, 0, 255]);
});

test('a progress bar writes a line a second to a pipe', () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const bar = new ProgressBar('rows');
  bar.update(0.1);
  clock.mockReturnValue(1000);
  bar.update(0.5, 'half');
  bar.update(0.6);
  bar.finish();
  expect(write.mock.calls.flat()).toEqual([
    `rows [${'#'.repeat(15)}${'-'.repeat(15)}]  50% half\n`,
    `rows [${'#'.repeat(30)}] 100%\n`,
  ]);
});
