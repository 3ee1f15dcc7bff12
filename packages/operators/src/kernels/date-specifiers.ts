import { BallparkError, quote } from '@ballpark/core';

const SHORTHANDS: Readonly<Record<string, string>> = {
  '%c': '%Y-%m-%d %H:%M:%S',
  '%x': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%T': '%H:%M:%S',
  '%h': '%b',
};

/** The pieces of a format such as `%Y-%m`: each specifier's entry, or the text between two. */
export function piecesOf<Entry>(
  format: string,
  entryFor: (specifier: string) => Entry | undefined,
): (Entry | string)[] {
  const spelt = format.replace(/%./g, (specifier) => SHORTHANDS[specifier] ?? specifier);
  return (spelt.match(/%-?.?|[^%]+/gsu) ?? []).map((piece) => {
    if (piece === '%%') return '%';
    const entry = piece.startsWith('%') ? entryFor(piece.slice(1)) : piece;
    if (entry !== undefined) return entry;
    const message = `The specifier ${quote(piece)} in the format ${quote(format)} is not supported.`;
    throw new BallparkError('UNSUPPORTED', message);
  });
}
