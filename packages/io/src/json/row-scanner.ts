import { decodeUtf8, describeValue } from '@ballpark/core';
import { Malformed } from '../text/text-format.js';
import { WHOLE_ROW } from './layout.js';
import type { Scanner } from './scanner.js';
import { Byte, isString, startsWith, Token, type Span } from './tokens.js';

export const REPEATED_KEY = 'has an object with the same key twice, of which the last is read';

/** A column's value in the last row that had one. */
export class Cell implements Span {
  token = Token.Null;
  start = 0;
  end = 0;
  /** The number of that row's scan. */
  scan = -1;
  /** The key as it was first written, with its quotes. */
  spelling: Uint8Array | undefined = undefined;
  /** The key that came next, and probably will again. */
  follower: Cell | undefined = undefined;

  constructor(
    readonly name: string,
    readonly index: number,
  ) {}
}

/** Finds the values of one row at a time, and converts none. */
export class RowScanner {
  /** The first `size` of them are those of the last row. */
  readonly found: Cell[] = [];
  size = 0;
  private readonly cells = new Map<string, Cell>();
  private readonly opening = new Cell('', -1);
  private scans = 0;

  constructor(
    readonly scanner: Scanner,
    private readonly hasColumns: boolean,
  ) {}

  /** Cells are numbered in the order that they are first asked for or met. */
  cell(name: string): Cell {
    let cell = this.cells.get(name);
    if (!cell) this.cells.set(name, (cell = new Cell(name, this.cells.size)));
    return cell;
  }

  hasValue(cell: Cell): boolean {
    return cell.scan === this.scans && cell.token !== Token.Null;
  }

  scan(): void {
    const { scanner } = this;
    this.scans++;
    this.size = 0;
    if (!this.hasColumns) return this.fill(this.cell(WHOLE_ROW), 0);
    if (scanner.peek() !== Byte.OpenObject) return this.scanNull();
    let cell = this.opening;
    for (
      let more = scanner.enter(scanner.at, Byte.CloseObject);
      more;
      more = scanner.advance(Byte.CloseObject)
    ) {
      const { follower } = cell;
      if (follower?.spelling && startsWith(scanner.bytes, scanner.at, follower.spelling)) {
        scanner.at += follower.spelling.length;
        cell = follower;
      } else {
        cell = cell.follower = this.scanKey();
      }
      scanner.colon();
      this.fill(cell, 1);
    }
  }

  private scanKey(): Cell {
    const { scanner } = this;
    const start = scanner.at;
    const cell = this.cell(scanner.key());
    cell.spelling ??= new Uint8Array(scanner.bytes.subarray(start, scanner.at));
    return cell;
  }

  private fill(cell: Cell, depth: number): void {
    const { scanner } = this;
    scanner.value(depth);
    if (cell.scan === this.scans) scanner.warnings.add(REPEATED_KEY);
    else this.found[this.size++] = cell;
    cell.scan = this.scans;
    cell.token = scanner.token;
    cell.start = scanner.start;
    cell.end = scanner.end;
  }

  private scanNull(): void {
    const { scanner } = this;
    scanner.value(0);
    if (scanner.token === Token.Null) return;
    throw new Malformed(
      scanner.start,
      `the row is ${excerptOf(scanner, scanner)}, and not an object`,
    );
  }
}

export function excerptOf({ bytes }: Scanner, { token, start, end }: Span): string {
  const quotes = isString(token) ? 1 : 0;
  return describeValue(decodeUtf8(bytes, start + quotes, Math.min(end - quotes, start + 400)));
}
