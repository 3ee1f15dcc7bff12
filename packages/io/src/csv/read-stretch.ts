import {
  constantColumn,
  describeValue,
  isBytes,
  isInstant,
  quote,
  typeName,
  type Arena,
  type Column,
} from '@ballpark/core';
import { firstSpellings } from '../column-names.js';
import {
  Malformed,
  type Examined,
  type Parsed,
  type Passage,
  type Stretch,
  type Wanted,
} from '../text/text-format.js';
import { onWorkbench } from '../wasm/workbench.js';
import { Cells } from './cells.js';
import type { Reading } from './decide.js';
import { evidenceOf, type Evidence } from './evidence.js';
import { Kind, TYPED } from './kinds.js';
import type { Layout, LayoutColumn } from './layout.js';
import { changesPlan, planFor } from './plan.js';
import { splitStretch, type Split } from './split.js';
import { textColumn } from './text-column.js';
import { convertCells, typedColumn } from './typed-column.js';

type Open = (index: number) => Cells;

function unfitValue(cells: Cells, row: number, { name, declared }: LayoutColumn): Malformed {
  const text = cells.text(row);
  const option =
    declared && isInstant(declared)
      ? 'dateFormat'
      : text.includes(',')
        ? 'decimalMark'
        : 'nullValues';
  const type = declared ? typeName(declared) : 'its type';
  const problem = `the column ${quote(name)} has ${describeValue(text)}, which does not fit ${type}`;
  return new Malformed(cells.spans[2 * row], `${problem} (see \`${option}\`)`, true);
}

/** Takes out the rows in which a value does not fit its declared type. */
function withoutUnfitRows(split: Split, cells: Cells, checked: readonly number[]): Split {
  const unfit = new Set<number>();
  let first = split.skipped?.first;
  for (const index of checked) {
    const column = cells.layout.columns[index];
    cells.open(split.spans.get(index) as Int32Array, split.rows);
    const { failures } = convertCells(cells, planFor(0, column.declared), column);
    for (const row of failures) unfit.add(row);
    const fault = failures.length > 0 ? unfitValue(cells, failures[0], column) : undefined;
    if (fault && fault.offset < (first?.offset ?? Infinity)) first = fault;
  }
  if (!first || unfit.size === 0) return split;
  const kept = Array.from({ length: split.rows }, (_, row) => row).filter((row) => !unfit.has(row));
  for (const spans of split.spans.values())
    kept.forEach((row, place) => spans.copyWithin(2 * place, 2 * row, 2 * row + 2));
  const count = (split.skipped?.count ?? 0) + unfit.size;
  return { ...split, rows: kept.length, skipped: { count, first } };
}

function withCells<Result>(
  stretch: Stretch,
  layout: Layout,
  indexes: readonly number[],
  use: (passage: Passage, open: Open) => Result,
): Result | undefined {
  // Which rows are skipped must not depend on the columns that a query reads.
  const checked = layout.columns.flatMap(({ declared }, index) =>
    layout.skipsMalformed && declared && !isBytes(declared) ? [index] : [],
  );
  return onWorkbench((bench) => {
    const whole = splitStretch(bench, stretch, layout, [...new Set([...indexes, ...checked])]);
    if (!whole) return undefined;
    const cells = new Cells(bench, stretch.bytes, layout, whole);
    const { spans, next, rows, skipped, warnings } = withoutUnfitRows(whole, cells, checked);
    const open: Open = (index) => cells.open(spans.get(index) as Int32Array, rows);
    return use({ next, rows, skipped, warnings }, open);
  });
}

export function skipRows(stretch: Stretch, layout: Layout): number | undefined {
  return onWorkbench((bench) => splitStretch(bench, stretch, layout, [])?.next);
}

export function examine(stretch: Stretch, layout: Layout): Examined<Evidence> | undefined {
  return withCells(stretch, layout, [...layout.columns.keys()], (passage, open) => ({
    ...passage,
    evidence: new Map(
      layout.columns.map((column, i) => [column.name, evidenceOf(open(i), column)]),
    ),
  }));
}

function readColumn(
  open: () => Cells,
  column: LayoutColumn,
  seen: Reading,
  arena: Arena,
  warnings: string[],
): Column | 'misfit' {
  const { declared, name } = column;
  const plan = planFor(seen, declared);
  if (isBytes(plan.type)) {
    // Nothing but words such as `n/a` so far, which the first number would turn into nulls.
    const isUndecided = !declared && !(seen & (TYPED | Kind.text));
    const further = isUndecided ? evidenceOf(open(), column).seen : 0;
    const cells = open();
    const text = textColumn(cells, cells.layout.trim ?? plan.trims ?? false, arena);
    return changesPlan(seen, further | text.kinds, declared) ? 'misfit' : text.column;
  }
  const cells = open();
  const conversion = convertCells(cells, plan, column);
  if (changesPlan(seen, conversion.kinds, declared)) return 'misfit';
  if (conversion.failures.length > 0) throw unfitValue(cells, conversion.failures[0], column);
  for (const word of conversion.missing)
    warnings.push(
      `has ${quote(word)} in the column ${quote(name)}, which is read as null (see \`nullValues\`)`,
    );
  return typedColumn(cells, plan.type, conversion, arena);
}

export function parse(
  stretch: Stretch,
  layout: Layout,
  wanted: Wanted<Reading>,
): Parsed | 'misfit' | undefined {
  const names = layout.columns.map(({ name }) => name);
  const spellings = firstSpellings([wanted.known, names]);
  const places = new Map(names.map((name, index) => [spellings.get(name) ?? name, index]));
  const known = new Set(wanted.known);
  if ([...places.keys()].some((name) => !known.has(name))) return 'misfit';
  const indexes = wanted.columns.flatMap(({ name }) => places.get(name) ?? []);
  return withCells(stretch, layout, indexes, (passage, open) => {
    const warnings = [...(passage.warnings ?? [])];
    const columns: Column[] = [];
    for (const { name, type, reading } of wanted.columns) {
      const index = places.get(name);
      const own = index === undefined ? name : names[index];
      if (own !== name)
        warnings.push(`has the column ${quote(own)}, which is read as ${quote(name)}`);
      const column =
        index === undefined
          ? constantColumn(type, null, passage.rows)
          : readColumn(() => open(index), layout.columns[index], reading, wanted.arena, warnings);
      if (column === 'misfit') return column;
      columns.push(column);
    }
    return { ...passage, columns, warnings };
  });
}
