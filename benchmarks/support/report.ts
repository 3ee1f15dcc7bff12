export type Cell = string | number;

function text(cell: Cell): string {
  if (typeof cell === 'string' || Number.isInteger(cell)) return String(cell);
  return cell.toFixed(Math.abs(cell) < 10 ? 2 : 0);
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(headings: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => row.map(text))];
  const widths = headings.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  for (const line of lines)
    console.log(`| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`);
  console.log();
}

export function printTarget(
  what: string,
  measured: number,
  relation: 'at most' | 'at least',
  target: number,
): void {
  const isMet = relation === 'at most' ? measured <= target : measured >= target;
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${what}: ${text(measured)} (${relation} ${target})`);
}
