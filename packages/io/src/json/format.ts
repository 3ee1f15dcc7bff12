import { constantColumn } from '@ballpark/core';
import {
  Malformed,
  type Examined,
  type Parsed,
  type Passage,
  type Stretch,
  type TextFormat,
  type Wanted,
} from '../text/text-format.js';
import { builderFor, type ColumnBuilder } from './column-builders.js';
import { converterFor } from './convert.js';
import { decide, type Reading } from './decide.js';
import { declaredConverter } from './declared.js';
import { combineAll, noEvidence, note, type Evidence } from './evidence.js';
import { guessRowStart } from './guess-row-start.js';
import type { Layout } from './layout.js';
import { unlessCut } from './problems.js';
import { RowScanner } from './row-scanner.js';
import { Scanner } from './scanner.js';
import { sniff } from './sniff.js';
import { Token } from './tokens.js';
import { walkRows } from './walk-rows.js';

const MOST_COLUMNS = 50_000;

function checkColumnCount(count: number, at: number): void {
  if (count <= MOST_COLUMNS) return;
  throw new Malformed(at, `the rows have more than ${MOST_COLUMNS} different keys`);
}

function rowsOf(stretch: Stretch, layout: Layout): RowScanner {
  return new RowScanner(new Scanner(stretch, stretch.start), layout.hasColumns);
}

function skipRows(stretch: Stretch, layout: Layout): number | undefined {
  return walkRows(rowsOf(stretch, layout), stretch.limit, { ...layout, declared: [] }, () => true)
    ?.next;
}

function examine(stretch: Stretch, layout: Layout): Examined<Evidence> {
  const rows = rowsOf(stretch, layout);
  const evidence = new Map<string, Evidence>();
  const passage = walkRows(rows, stretch.limit, layout, () => {
    for (let i = 0; i < rows.size; i++) {
      const cell = rows.found[i];
      let column = evidence.get(cell.name);
      if (!column) evidence.set(cell.name, (column = noEvidence()));
      checkColumnCount(evidence.size, cell.start);
      note(column, rows.scanner, cell);
    }
    return true;
  });
  return { ...(passage as Passage), evidence };
}

function parse(stretch: Stretch, layout: Layout, wanted: Wanted<Reading>): Parsed | 'misfit' {
  const rows = rowsOf(stretch, layout);
  checkColumnCount(wanted.known.length, stretch.start);
  // The wanted cells come first and the other known ones next, so an index tells which a cell is.
  const cells = wanted.columns.map(({ name }) => rows.cell(name));
  const lastKnown = wanted.known.reduce(
    (last, name) => Math.max(last, rows.cell(name).index),
    cells.length - 1,
  );
  const declared = new Set(layout.declared.map(({ name }) => name));
  const builders = new Array<ColumnBuilder | undefined>(cells.length).fill(undefined);
  const builderAt = (index: number): ColumnBuilder => {
    const { name, type, reading } = wanted.columns[index];
    return builderFor(
      reading,
      declared.has(name) ? declaredConverter(type) : converterFor(reading),
    );
  };
  const passage = walkRows(rows, stretch.limit, layout, (row) => {
    for (let i = 0; i < rows.size; i++) {
      const cell = rows.found[i];
      const { index } = cell;
      if (index > lastKnown) return false;
      if (index >= builders.length || cell.token === Token.Null) continue;
      if (!(builders[index] ??= builderAt(index)).set(row, rows.scanner, cell)) return false;
    }
    return true;
  });
  if (!passage) return 'misfit';
  const columns = wanted.columns.map(
    ({ type }, index) =>
      builders[index]?.finish(passage.rows) ?? constantColumn(type, null, passage.rows),
  );
  return { ...passage, columns };
}

export const jsonFormat: TextFormat<unknown, Layout, Evidence, Reading> = {
  hasHeader: false,
  sniff: (head, _fileName, settings) => unlessCut(() => sniff(head, settings)),
  guessRowStart: (text, from, layout) => unlessCut(() => guessRowStart(text, from, layout)),
  skipRows: (stretch, layout) => unlessCut(() => skipRows(stretch, layout)),
  examine: (stretch, layout) => unlessCut(() => examine(stretch, layout)),
  combine: (left, right) => combineAll([left, right]),
  decide,
  parse: (stretch, layout, wanted) => unlessCut(() => parse(stretch, layout, wanted)),
};
