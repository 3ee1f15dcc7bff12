import { describeValue } from '@ballpark/core';
import type { SampleRow } from './sample.js';

export function titleWarnings(titles: readonly SampleRow[]): string[] {
  if (titles.length === 0) return [];
  const lines =
    titles.length === 1
      ? 'a line above its table, which is'
      : `${titles.length} lines above its table, which are`;
  return [
    `has ${lines} left out, from ${describeValue(titles[0].cells()[0] ?? '')} on (see \`skipLines\`)`,
  ];
}

/** About a header that was detected, and a `unit` of the row under it. */
export function headerWarnings(
  header: SampleRow,
  unit: string | undefined,
  body: readonly SampleRow[],
  columnCount: number,
): string[] {
  const recurs = (name: string, i: number): boolean =>
    name !== '' && body.some((row) => row.cells()[i] === name);
  return [
    unit !== undefined &&
      `has a row of units under its header, such as ${describeValue(unit)}, which is left out (set \`header\` to true to keep it)`,
    header.cells().some(recurs) &&
      'has a first row that is taken for the header, though it looks like later ones (see `header`)',
    columnCount === 1 &&
      header.next < body[0]?.start &&
      'has an empty row under its header, which may instead be a title (see `skipLines`)',
  ].filter((warning) => warning !== false);
}
