import { isInstant } from '@ballpark/core';
import type { Cells } from './cells.js';
import { usualSpellings } from './date-format.js';
import { classifier, Kind, TYPED } from './kinds.js';
import type { Layout, LayoutColumn } from './layout.js';
import { spacingOf } from './text-column.js';

/** Once a column is known to be text, so many different values are enough to word a warning. */
const MOST_TEXTS = 64;
const EXAMPLE_LENGTH = 81;

type Example = readonly [kinds: number, text: string];

export interface Evidence {
  /** The union of all values' kinds. The rest serves only for messages. */
  readonly seen: number;
  /** One for each combination of kinds. */
  readonly examples: readonly Example[];
  readonly values: number;
  /** Those of the values that are numbers, dates or the like, or nearly so. */
  readonly typedValues: number;
}

function kindsOfFile({ decimalMark, usualMark, separator }: Layout): number {
  if (decimalMark) return 0;
  const among = usualMark && (usualMark === '.' ? Kind.amongPoints : Kind.amongCommas);
  const between = { ',': Kind.betweenCommas, ';': Kind.betweenSemicolons }[
    String.fromCharCode(separator)
  ];
  return (among ?? 0) | (between ?? 0);
}

/** Sums up the open column. */
export function evidenceOf(cells: Cells, column: LayoutColumn): Evidence {
  const { layout, codes } = cells;
  const classify = classifier(layout, column.dateFormat);
  const examples = new Map<number, string>();
  let seen = kindsOfFile(layout) | spacingOf(cells, cells.pending);
  const note = (text: string): number => {
    const kinds = classify(text);
    if (!examples.has(kinds)) examples.set(kinds, text.slice(0, EXAMPLE_LENGTH));
    seen |= kinds;
    return kinds;
  };

  const values = cells.pending.length;
  cells.takeNumbers(layout.decimalMark ?? layout.usualMark ?? '.').forEach(note);
  const spellings = [false, true].flatMap((order) => usualSpellings(column.dateFormat, order));
  cells.takeInstants('micros', [...new Set(spellings)]).forEach(note);
  const hasDates = column.declared && isInstant(column.declared);
  const kinds: number[] = [];
  for (const row of cells.distinct()) {
    // A declared type holds, whatever text there is. Its dates must still be seen.
    if (seen & Kind.text && kinds.length >= MOST_TEXTS && !hasDates) break;
    kinds.push(note(cells.text(row)));
  }
  const { pending } = cells;
  let typedValues = values - pending.length;
  for (let i = 0; i < pending.length; i++) {
    const code = codes[pending[i]];
    if (code <= kinds.length && kinds[code - 1] & (TYPED | Kind.nearMiss)) typedValues++;
  }
  return { seen, examples: [...examples], values, typedValues };
}

export function combine(left: Evidence, right: Evidence): Evidence {
  return {
    seen: left.seen | right.seen,
    examples: [...new Map([...right.examples, ...left.examples])],
    values: left.values + right.values,
    typedValues: left.typedValues + right.typedValues,
  };
}
