/** Finds a hole in a table, which would shift every later number if it were skipped. */

const SEPARATOR = /[,;\t]/;
/** Two separators with nothing between them, or an empty pair of quotes, amid numbers. */
const BETWEEN = /[\d.]"?\s*(?:[,;]\s*[,;]|[,;\s]"\s*")[\s,;"]*[^\s,;"]/;
const MAY_BE_EMPTY = /(^|[,;\t]) *(" *" *)?[,;\t]|[,;\t] *(" *" *)?$|" *"/m;

/** Whether each cell of a line is filled. A comma counts only where it is not part of a number. */
function filledCells(line: string, commasInNumbers: boolean): boolean[] {
  const bare = line
    .replace(/"[^"]*"/g, (cell) => (/[^\s"]/.test(cell) ? '0' : ''))
    .replace(/[ \t]*([,;])[ \t]*/g, '$1');
  const cells = (commasInNumbers ? bare.replace(/(?<=\d),(?=\d)/g, '') : bare).split(SEPARATOR);
  return cells.map((cell) => /\S/.test(cell));
}

/**
 * The first line, from 0, with an empty cell where another line has a number; or -1. Columns and
 * rows that are empty throughout are no holes, nor is the comma at the end of a list that wraps.
 */
export function lineWithHole(text: string, lines: string[], commasInNumbers: boolean): number {
  if (!MAY_BE_EMPTY.test(text)) return -1;
  const table = lines.map((line) => filledCells(line, commasInNumbers));
  const rows = table.filter((cells) => cells.includes(true));
  const used = new Set(rows.flatMap((cells) => cells.flatMap((filled, i) => (filled ? [i] : []))));
  const isRectangle = rows.every(({ length }) => length === rows[0].length);
  return table.findIndex((cells, row) => {
    const last = cells.lastIndexOf(true);
    const isHole = (filled: boolean, i: number) =>
      !filled && used.has(i) && (i < last || isRectangle);
    const isAlone = rows.length === 1 && cells.slice(cells.indexOf(true), last).includes(false);
    if (last < 0) return used.size === 1 && lines[row].trim() === '""';
    return isAlone || cells.some(isHole) || BETWEEN.test(lines[row]);
  });
}
