import type { ColumnarRows } from './cells.js';
import { asciiWithout, encodeRows, type ValueSyntax } from './encode-rows.js';
import { jsonKeys, jsonSpeller } from './json-values.js';

const VALUES: ValueSyntax = {
  spellerFor: jsonSpeller,
  isPlain: asciiWithout('"\\'),
  plainQuote: '"',
};

function beforeCellsOf({ fields }: ColumnarRows, beforeObject: string): string[] {
  const [firstKey, ...keys] = jsonKeys(fields.map(({ name }) => name));
  return [`${beforeObject}{${firstKey}`, ...keys];
}

/** An array with an object for each row, whose members are in the order of the fields. */
export function encodeJson(rows: ColumnarRows, lineBreak = '\n'): Iterable<Uint8Array> {
  const hasRows = rows.batches.some(({ length }) => length > 0);
  return encodeRows(rows, VALUES, {
    opening: '[',
    beforeCells: beforeCellsOf(rows, lineBreak),
    afterRow: '}',
    betweenRows: ',',
    closing: `${hasRows ? lineBreak : ''}]${lineBreak}`,
  });
}

/** The objects of {@link encodeJson}, one on each line. */
export function encodeNdjson(rows: ColumnarRows): Iterable<Uint8Array> {
  return encodeRows(rows, VALUES, {
    opening: '',
    beforeCells: beforeCellsOf(rows, ''),
    afterRow: '}\n',
    betweenRows: '',
    closing: '',
  });
}
