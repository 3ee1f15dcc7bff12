import type { NamedType } from '@ballpark/core';
import type { ColumnarRows } from './cells.js';
import { asciiWithout, textEncoder, type RowSyntax, type ValueSyntax } from './encode-rows.js';
import { encodeAll, type Encoder } from './encoder.js';
import { jsonKeys, jsonSpeller } from './json-values.js';

const VALUES: ValueSyntax = {
  spellerFor: jsonSpeller,
  isPlain: asciiWithout('"\\'),
  plainQuote: '"',
};

function objectSyntax(
  fields: readonly NamedType[],
  before: string,
  after: string,
): Pick<RowSyntax, 'beforeCells' | 'afterRow'> {
  if (fields.length === 0) return { beforeCells: [], afterRow: `${before}{}${after}` };
  const [firstKey, ...keys] = jsonKeys(fields.map(({ name }) => name));
  return { beforeCells: [`${before}{${firstKey}`, ...keys], afterRow: `}${after}` };
}

/** An array with an object for each row, whose members are in the order of the fields. */
export function jsonEncoder(fields: readonly NamedType[], lineBreak = '\n'): Encoder {
  return textEncoder(fields, VALUES, {
    ...objectSyntax(fields, lineBreak, ''),
    opening: '[',
    betweenRows: ',',
    afterLastRow: lineBreak,
    closing: `]${lineBreak}`,
  });
}

/** The objects of {@link jsonEncoder}, one on each line. */
export function ndjsonEncoder(fields: readonly NamedType[]): Encoder {
  const objects = objectSyntax(fields, '', '\n');
  return textEncoder(fields, VALUES, { ...objects, opening: '', betweenRows: '', closing: '' });
}

export function encodeJson(rows: ColumnarRows, lineBreak?: string): Iterable<Uint8Array> {
  return encodeAll(jsonEncoder(rows.fields, lineBreak), rows.batches);
}

export function encodeNdjson(rows: ColumnarRows): Iterable<Uint8Array> {
  return encodeAll(ndjsonEncoder(rows.fields), rows.batches);
}
