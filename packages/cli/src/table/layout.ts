import { isNumber, type NamedType } from '@ballpark/core';
import { escapeControls } from '@ballpark/io';
import type { Styles } from '../terminal/styles.js';
import { truncated, widthOf } from '../terminal/text-width.js';
import type { Cell } from './cells.js';

export interface ColumnLayout {
  readonly title: string;
  readonly isNumeric: boolean;
  titleWidth: number;
  textWidth: number;
  /** With the space before it. 0 where no cell is an estimate. */
  marginWidth: number;
  /** Whether text that is too long is cut, or pushes the rest of its line along. */
  readonly cutsText?: boolean;
}

export type Layout = readonly ColumnLayout[];

export const GAP = '  ';
export const HEADER_LINES = 2;
// One very long text must not pad every other row to its length.
const WIDEST_COLUMN = 120;

export function emptyLayout(fields: readonly NamedType[]): Layout {
  return fields.map(({ name, type }) => {
    const title = escapeControls(name);
    const titleWidth = widthOf(title, WIDEST_COLUMN);
    return { title, isNumeric: isNumber(type), titleWidth, textWidth: 0, marginWidth: 0 };
  });
}

/** Makes room for a row. */
export function widen(layout: Layout, cells: readonly Cell[]): void {
  layout.forEach((column, i) => {
    const cell = cells[i];
    const text = typeof cell === 'string' ? cell : cell.text;
    column.textWidth = Math.max(column.textWidth, widthOf(text, WIDEST_COLUMN));
    if (typeof cell !== 'string') {
      column.marginWidth = Math.max(column.marginWidth, 1 + cell.margin.length);
    }
  });
}

export function columnWidth({ titleWidth, textWidth, marginWidth }: ColumnLayout): number {
  return Math.max(titleWidth, textWidth + marginWidth);
}

function aligned(given: string, width: number, column: ColumnLayout, padsEnd: boolean): string {
  const text = column.cutsText ? truncated(given, width) : given;
  if (!column.isNumeric && !padsEnd) return text;
  const padding = ' '.repeat(width - widthOf(text, width));
  return column.isNumeric ? padding + text : text + padding;
}

export function headerLines(layout: Layout, styles: Styles): string[] {
  const titles = layout.map((column, i) =>
    aligned(column.title, columnWidth(column), column, i < layout.length - 1),
  );
  const rules = layout.map((column) => '─'.repeat(columnWidth(column)));
  return [styles.bold(titles.join(GAP)), styles.dim(rules.join(GAP))];
}

export function rowLine(layout: Layout, cells: readonly Cell[], styles: Styles): string {
  const texts = layout.map((column, i) => {
    const cell = cells[i];
    const isLast = i === layout.length - 1;
    const width = columnWidth(column) - column.marginWidth;
    if (typeof cell === 'string') return aligned(cell, width, column, !isLast);
    const margin = ` ${cell.margin}`.padEnd(isLast ? 0 : column.marginWidth);
    return aligned(cell.text, width, column, true) + styles.accent(margin);
  });
  return texts.join(GAP);
}
