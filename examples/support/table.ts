/** Rows of cells as lines of text, each column aligned on the right. */
export function formatTable(rows: readonly (readonly (string | number)[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, String(cell).length)));
  }
  const formatRow = (row: (typeof rows)[number]) =>
    row.map((cell, i) => String(cell).padStart(widths[i] + 2)).join('');
  return rows.map(formatRow).join('\n');
}
