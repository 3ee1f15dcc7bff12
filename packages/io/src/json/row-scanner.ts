import { decodeUtf8, describeValue } from '@ballpark/core';
import { Malformed } from '../text/text-format.js';
import { WHOLE_ROW } from './layout.js';
import type { Scanner } from './scanner.js';
import { Byte, isString, Token, type Span } from './tokens.js';

export const REPEATED_KEY = 'has an object with the same key twice, of which the last is read';

/** A column's value in the last row that had one. */
export class Cell implements Span {
  token = Token.Null;
  start = 0;
  end = 0;
  /** The number of that row's scan. */
  scan = -1;
  /** The member that came next, and probably will again. */
  follower: Cell | undefined = undefined;
  /** Where the bytes between the two values lay: a comma, the follower's key, a colon and blanks. */
  linkStart = 0;
  linkLength = 0;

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
    for (let cell = this.follow(this.opening); cell; cell = this.follow(cell)) this.fill(cell, 1);
  }

  /** Moves up to the next member's value, or else past the end of the row. */
  private follow(cell: Cell): Cell | undefined {
    const { scanner } = this;
    if (!cell.follower || !scanner.repeats(cell.linkStart, cell.linkLength)) return this.link(cell);
    scanner.at += cell.linkLength;
    return cell.follower;
  }

  private link(cell: Cell): Cell | undefined {
    const { scanner } = this;
    const { at } = scanner;
    const isFirst = cell === this.opening;
    if (!(isFirst ? scanner.enter(at, Byte.CloseObject) : scanner.advance(Byte.CloseObject)))
      return undefined;
    const follower = this.cell(scanner.key());
    scanner.colon();
    scanner.peek();
    cell.linkStart = at;
    cell.linkLength = scanner.at - at;
    return (cell.follower = follower);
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
