import {
  columnIn,
  roundEstimates,
  scalarAt,
  type Batch,
  type Column,
  type DataType,
  type NamedType,
  type Scalar,
} from '@ballpark/core';

/** Rows to write, as columns. The fields give the columns' order. */
export interface ColumnarRows {
  readonly fields: readonly NamedType[];
  readonly batches: readonly Batch[];
}

/** Writes the values of one type. */
export type Speller = (value: Scalar) => string;

const MOST_REMEMBERED = 2 ** 16;

function remembering<Text>(spell: (value: Scalar) => Text): (value: Scalar) => Text {
  const known = new Map<Scalar, Text>();
  return (value) => {
    let text = known.get(value);
    if (text === undefined) {
      if (known.size === MOST_REMEMBERED) known.clear();
      text = spell(value);
      known.set(value, text);
    }
    return text;
  };
}

/** Reads a column whose values repeat, spelling each only once. Any other column has no such reader. */
export function repeatReader<Text>(
  column: Column,
  type: DataType,
  spell: (value: Scalar) => Text,
): ((row: number) => Text) | undefined {
  if (column.kind === 'dictionary' && column.entries.length <= column.length) {
    const { codes, entries } = column;
    const spelt = new Array<Text | undefined>(entries.length);
    return (row) => (spelt[codes[row]] ??= spell(scalarAt(entries, codes[row])));
  }
  if (type.kind !== 'date') return undefined;
  const spellDay = remembering(spell);
  return (row) => spellDay(scalarAt(column, row));
}

function cellReader(stored: Column, type: DataType, spell: Speller): (row: number) => string {
  const column = roundEstimates(stored);
  return repeatReader(column, type, spell) ?? ((row) => spell(scalarAt(column, row)));
}

/** Each row as the text of its cells, with estimates rounded to their column's type. */
export function* cellsOf(
  { fields, batches }: ColumnarRows,
  spellerFor: (type: DataType) => Speller,
): Generator<string[]> {
  const spellers = fields.map(({ type }) => spellerFor(type));
  for (const batch of batches) {
    const readers = fields.map(({ name, type }, i) =>
      cellReader(columnIn(batch, name), type, spellers[i]),
    );
    for (let row = 0; row < batch.length; row++) yield readers.map((read) => read(row));
  }
}

export function orNull(nullText: string, spell: Speller): Speller {
  return (value) => (value === null ? nullText : spell(value));
}
