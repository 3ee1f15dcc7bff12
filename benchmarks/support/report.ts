export type Cell = string | number;

/** A table's headings, each with the way to get its cell from a result. */
export type Columns<Result> = Readonly<Record<string, (result: Result) => Cell>>;

export function percent(share: number): string {
  return text(100 * share);
}

function text(cell: Cell): string {
  if (Number.isNaN(cell)) return '–';
  if (typeof cell === 'string' || Number.isInteger(cell)) return String(cell);
  return cell.toFixed(Math.abs(cell) < 10 ? 2 : 0);
}

function printLine(cells: readonly string[], widths: readonly number[]): void {
  console.log(`| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`);
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(headings: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => row.map(text))];
  const widths = headings.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  for (const line of lines) printLine(line, widths);
  console.log();
}

/** Prints the head of a Markdown table, and returns a function that adds a row as soon as it is known. */
export function startTable<Result>(columns: Columns<Result>): (result: Result) => void {
  const headings = Object.keys(columns);
  const widths = headings.map((heading) => heading.length);
  for (const line of [headings, headings.map(() => '---')]) printLine(line, widths);
  return (result) =>
    printLine(
      Object.values(columns).map((cellOf) => text(cellOf(result))),
      widths,
    );
}

/** Says whether a figure meets its target, and the more ambitious aim, where it has them. */
export function printTarget(
  what: string,
  measured: number,
  relation: 'at most' | 'at least',
  target?: number,
  aim?: number,
): void {
  const verdict = (bound: number): string =>
    (relation === 'at most' ? measured <= bound : measured >= bound) ? 'met' : 'MISSED';
  const figure = `${what}: ${text(measured)}`;
  if (target === undefined) return console.log(`       ${figure}`);
  const beyond = aim === undefined ? '' : `; aim ${aim}: ${verdict(aim).toLowerCase()}`;
  console.log(`${verdict(target).padEnd(6)} ${figure} (${relation} ${target}${beyond})`);
}
