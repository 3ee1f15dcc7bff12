import {
  columnIn,
  encodeUtf8,
  flatten,
  scalarAt,
  isExactNumber,
  roundEstimates,
  scaleOf,
  type BytesColumn,
  type Column,
  type DataType,
  type NamedType,
} from '@ballpark/core';
import { repeatReader, type Speller } from './cells.js';
import type { Encoder } from './encoder.js';
import { TextWriter } from './text-writer.js';

/** How a text format writes values. Integers and decimals are bare digits in all of them. */
export interface ValueSyntax {
  spellerFor(type: DataType): Speller;
  /** Whether a string can be copied as it is, between two `plainQuote`s, and need not be spelt. */
  isPlain(data: Uint8Array, start: number, end: number): boolean;
  readonly plainQuote: string;
}

/** The text around the values. */
export interface RowSyntax {
  readonly opening: string;
  /** For each column. */
  readonly beforeCells: readonly string[];
  readonly afterRow: string;
  readonly betweenRows: string;
  readonly afterLastRow?: string;
  readonly closing: string;
}

type CellWriter = (row: number) => void;

const CHUNK_BYTES = 2 ** 16;

/** A test for printable ASCII that has none of these characters. */
export function asciiWithout(special: string): ValueSyntax['isPlain'] {
  const isAllowed = new Uint8Array(256).fill(1, 0x20, 0x7f);
  for (const character of special) isAllowed[character.charCodeAt(0)] = 0;
  return (data, start, end) => {
    let at = start;
    while (at < end && isAllowed[data[at]] === 1) at++;
    return at === end;
  };
}

function stringWriter(
  out: TextWriter,
  { data, starts, ends, valid }: BytesColumn,
  { isPlain, plainQuote }: ValueSyntax,
  writeSpelt: CellWriter,
): CellWriter {
  const quote = encodeUtf8(plainQuote);
  return (row) => {
    if (valid?.[row] === 0 || !isPlain(data, starts[row], ends[row])) return writeSpelt(row);
    out.bytes(quote);
    out.write(data, starts[row], ends[row]);
    out.bytes(quote);
  };
}

function cellWriter(
  out: TextWriter,
  given: Column,
  type: DataType,
  syntax: ValueSyntax,
  spell: Speller,
): CellWriter {
  // Digits are quicker to write again than to look up.
  const readRepeated =
    !isExactNumber(type) && repeatReader(given, type, (value) => encodeUtf8(spell(value)));
  if (readRepeated) return (row) => out.bytes(readRepeated(row));
  const column = flatten(given);
  const writeSpelt: CellWriter = (row) => out.text(spell(scalarAt(column, row)));
  if (column.kind === 'bytes' && type.kind === 'string') {
    return stringWriter(out, column, syntax, writeSpelt);
  }
  if (column.kind !== 'number' || !isExactNumber(type)) return writeSpelt;
  const { values, valid } = column;
  const scale = scaleOf(type);
  return (row) => (valid?.[row] === 0 ? writeSpelt(row) : out.decimal(values[row], scale));
}

/** Writes rows as UTF-8. A chunk ends where a row does. */
export function textEncoder(
  fields: readonly NamedType[],
  syntax: ValueSyntax,
  { opening, beforeCells, afterRow, betweenRows, afterLastRow = '', closing }: RowSyntax,
): Encoder {
  const out = new TextWriter();
  const spellers = fields.map(({ type }) => syntax.spellerFor(type));
  const prefixes = beforeCells.map(encodeUtf8);
  let hasRows = false;
  const writeRow = (writers: readonly CellWriter[], row: number): void => {
    if (hasRows) out.text(betweenRows);
    hasRows = true;
    for (let i = 0; i < writers.length; i++) {
      out.bytes(prefixes[i]);
      writers[i](row);
    }
    out.text(afterRow);
  };

  out.text(opening);
  return {
    *add(batch) {
      const writers = fields.map(({ name, type }, i) =>
        cellWriter(out, roundEstimates(columnIn(batch, name)), type, syntax, spellers[i]),
      );
      for (let row = 0; row < batch.length; row++) {
        writeRow(writers, row);
        if (out.length >= CHUNK_BYTES) yield out.take();
      }
    },
    *end() {
      out.text(hasRows ? afterLastRow + closing : closing);
      if (out.length > 0) yield out.take();
    },
  };
}
