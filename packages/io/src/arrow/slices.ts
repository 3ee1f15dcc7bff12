import { BallparkError, quote, type NamedType } from '@ballpark/core';
import type { ByteSpan, FileRef } from '../bytes/byte-source.js';
import { damageIn } from '../damage.js';
import type { Directory } from './directory.js';
import type { ColumnRequest, Slices, WantedColumn } from './location.js';
import { spansOf } from './needed-bytes.js';
import type { Piece } from './pieces.js';
import { joinSpans } from './spans.js';

export function requestFor({ file, columns }: Directory, { name, type }: NamedType): ColumnRequest {
  const column = columns.get(name);
  const obstacle = column?.layout.obstacle;
  if (!obstacle) return { name, type, column: column?.type.kind === 'null' ? undefined : column };
  const message = `The Arrow type ${obstacle} is not supported. Select the other columns.`;
  throw damageIn(file, `the column ${quote(name)}`, new BallparkError('UNSUPPORTED', message));
}

export function rowsIn(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, { start, end }) => sum + end - start, 0);
}

export function slicesOf(
  file: FileRef,
  pieces: readonly Piece[],
  requests: readonly ColumnRequest[],
): Slices {
  const wanted = ({ name, type, column }: ColumnRequest): WantedColumn => {
    if (!column) return { name, type, stored: undefined };
    const { layout, first } = column;
    try {
      const slices = pieces.map(({ batch, start, end }) => ({
        array: batch.arrayOf(layout, first),
        start,
        end,
      }));
      return { name, type, stored: { layout, slices } };
    } catch (error) {
      throw damageIn(file, `the column ${quote(name)}`, error);
    }
  };
  return { numRows: rowsIn(pieces), columns: requests.map(wanted) };
}

export function expectedSpans({ columns }: Slices): ByteSpan[] {
  return joinSpans(
    columns.flatMap(
      ({ stored }) => stored?.slices.flatMap((slice) => spansOf(stored.layout, slice)) ?? [],
    ),
  );
}
