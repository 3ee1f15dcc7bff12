import { columnWidth, GAP, type ColumnLayout, type Layout } from './layout.js';

// Any narrower, and text says so little that it is better to leave out a column.
const NARROWEST_TEXT = 10;

/** Cuts the title and any text to a width. A number is never cut, since it would read as another. */
function narrowed(column: ColumnLayout, width: number): ColumnLayout {
  return {
    ...column,
    titleWidth: Math.min(column.titleWidth, width),
    textWidth: column.isNumeric ? column.textWidth : Math.min(column.textWidth, width),
    cutsText: true,
  };
}

function lineWidth(layout: Layout): number {
  return layout.reduce((sum, column) => sum + GAP.length + columnWidth(column), -GAP.length);
}

/** As many of the first columns as fit in a width, with the longest texts cut first. */
export function fitted(layout: Layout, width: number): Layout {
  const within = (count: number, textWidth: number): Layout =>
    layout.slice(0, count).map((column) => narrowed(column, textWidth));
  let count = 0;
  while (count < layout.length && lineWidth(within(count + 1, NARROWEST_TEXT)) <= width) count++;
  let textWidth = NARROWEST_TEXT;
  while (textWidth < width && lineWidth(within(count, textWidth + 1)) <= width) textWidth++;
  return within(count, textWidth);
}

/** Pads text no further than a width allows, and cuts nothing, so that only long rows wrap. */
export function paddedWithin(layout: Layout, width: number): Layout {
  const narrow = fitted(layout, width);
  if (narrow.length < layout.length) return layout;
  return layout.map((column, i) => ({ ...column, textWidth: narrow[i].textWidth }));
}
