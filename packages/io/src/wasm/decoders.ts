/** What `assembly/` exports. A `bool` arrives as 0 or 1. */
export interface Decoders {
  readonly SLACK: WebAssembly.Global;
  unsnappy(source: number, sourceSize: number, target: number, targetSize: number): number;
  unpackHybrid(
    source: number,
    size: number,
    width: number,
    target: number,
    count: number,
    limit: number,
  ): number;
  isAllOnes(source: number, size: number, count: number): number;
  isAscending(rows: number, count: number): number;
  pickFixed(
    source: number,
    width: number,
    rows: number,
    count: number,
    firstRow: number,
    target: number,
  ): void;
  pickHybrid(
    source: number,
    size: number,
    width: number,
    rows: number,
    count: number,
    firstRow: number,
    target: number,
    limit: number,
  ): number;
  unpackDeltas(source: number, size: number, target: number, count: number, stride: number): number;
  narrowToInt32(source: number, count: number, target: number): number;
  narrowToDouble(source: number, count: number, target: number): number;
  swapToInt64(source: number, count: number, width: number, target: number): number;
  findSpans(source: number, size: number, count: number, starts: number, ends: number): number;
  unsplitStreams(source: number, count: number, width: number, target: number): void;
  countBreaks(text: number, size: number): number;
  splitRows(split: number, rowStart: number): number;
  listCells(cells: number, length: number, valid: number): void;
  takeNumbers(cells: number, mark: number, scale: number, least: number, most: number): void;
  takeInstants(cells: number, inMicros: boolean, first: number, gap: number): void;
  doublesToInt32(source: number, count: number, target: number): number;
  numberCells(
    cells: number,
    quote: number,
    most: number,
    table: number,
    bits: number,
    keys: number,
    firsts: number,
    codes: number,
  ): number;
}
