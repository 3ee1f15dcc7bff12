import type { Arena, Column, DataType, NamedType } from '@ballpark/core';

export const MOST_ROW_BYTES = 128 << 20;

/** Some of a file as UTF-8, without a byte-order mark. A character may be cut at either end. */
export interface Text {
  readonly bytes: Uint8Array;
  /** The file ends where the bytes do. Otherwise a method may give `undefined`, to ask for more. */
  readonly isEnd: boolean;
}

/**
 * The rows that start at or after `start` and before `limit`. A row starts at `start`, or else the
 * rows end there. The last one may reach beyond `limit`.
 */
export interface Stretch extends Text {
  readonly start: number;
  readonly limit: number;
}

/** What is wrong at an offset of the bytes. Whoever catches it knows the file and the line. */
export class Malformed extends Error {
  constructor(
    readonly offset: number,
    /** A phrase, such as "the row has 4 fields, and the header 3". */
    message: string,
    /** Whether skipping the row would have let the reading go on. */
    readonly isSkippable = false,
  ) {
    super(message);
  }
}

export interface Sniffed<Layout> {
  readonly layout: Layout;
  /** Where the first row starts, after any header. */
  readonly start: number;
  /** Phrases that follow the file's name, such as "has 2 lines above its header, which are left out". */
  readonly warnings: readonly string[];
}

/** What came of going through a stretch. */
export interface Passage {
  /** Where the first row at or after `limit` starts, or the length of the bytes after the last row. */
  readonly next: number;
  /** Not counting those that were skipped. */
  readonly rows: number;
  /** The malformed rows, if the user asked to skip them. */
  readonly skipped?: { readonly count: number; readonly first: Malformed } | undefined;
  /** As those of `Sniffed`. */
  readonly warnings?: readonly string[] | undefined;
}

export interface Examined<Evidence> extends Passage {
  /** For each column that the layout or these rows have, in their order. */
  readonly evidence: ReadonlyMap<string, Evidence>;
}

export interface Parsed extends Passage {
  /** One for each that was asked for. They may refer to the bytes, and may lie in the arena. */
  readonly columns: readonly Column[];
}

/** How a column is read. Plain data. */
export interface TextColumn<Reading> extends NamedType {
  readonly reading: Reading;
}

export interface Decision<Reading> extends Omit<TextColumn<Reading>, 'name'> {
  /** Whole sentences, shown only to a query that reads the column. */
  readonly warnings?: readonly string[] | undefined;
  /** Why the column cannot be read without an option. It fails a query that reads the column. */
  readonly refusal?: string | undefined;
}

export interface Wanted<Reading> {
  /** One that the file lacks is null. */
  readonly columns: readonly TextColumn<Reading>[];
  /** All of the table's columns. Any other is a misfit. */
  readonly known: readonly string[];
  readonly arena: Arena;
}

/** The options that every text format has, once they have been checked. */
export interface TextSettings {
  readonly types: ReadonlyMap<string, DataType>;
  readonly skipsMalformed: boolean;
}

/**
 * A format of rows in text, as pure functions of bytes. Files, encodings, ranges, line numbers and
 * restarts are not its business. All four parameters are plain data, since they go to other threads.
 * Any method that takes bytes may throw `Malformed`.
 */
export interface TextFormat<
  Settings = unknown,
  Layout = unknown,
  Evidence = unknown,
  Reading = unknown,
> {
  /** Whether every column of a file is known from its start. Such names match in any case. */
  readonly hasHeader: boolean;
  /** From the start of a file that is not empty. The layout holds all that is needed of the settings. */
  sniff(
    head: Text,
    fileName: string,
    settings: Settings & TextSettings,
  ): Sniffed<Layout> | undefined;
  /**
   * Where the first row at or after `from` probably starts, given only the bytes, which start a
   * little earlier. It is checked against the `next` of the stretch before, and a wrong guess costs a
   * pass over the file. It never throws.
   */
  guessRowStart(text: Text, from: number, layout: Layout): number | undefined;
  /** Only the `next` of a stretch, as quickly as can be. */
  skipRows(stretch: Stretch, layout: Layout): number | undefined;
  /** Sums up the values of each column. */
  examine(stretch: Stretch, layout: Layout): Examined<Evidence> | undefined;
  /** The type and the reading that follow must not depend on the order or on repeats. */
  combine(left: Evidence, right: Evidence): Evidence;
  decide(name: string, evidence: Evidence, settings: Settings & TextSettings): Decision<Reading>;
  /** A misfit is a value or a column that would change a decision. What was examined always fits. */
  parse(stretch: Stretch, layout: Layout, wanted: Wanted<Reading>): Parsed | 'misfit' | undefined;
}
