import type { NamedType, PartitionLocation } from '@ballpark/core';
import type { FileLocation } from '../bytes/byte-source.js';
import type { Window } from './encodings.js';
import type { TextJob } from './formats.js';
import type { Head } from './head.js';
import type { TextColumn } from './text-format.js';

/** The columns that a task reads. */
export interface Selection {
  readonly columns: readonly TextColumn<unknown>[];
  /** Those that were declared, but that no row has had so far. */
  readonly unseen: readonly NamedType[];
  readonly known: readonly string[];
}

interface TextPlace extends PartitionLocation, Selection {
  readonly format: 'text';
  readonly job: TextJob;
  /** The rows are those that start from `from` on, and before `limit`. */
  readonly from: number;
  readonly limit: number;
}

export interface RangeLocation extends TextPlace, Omit<FileLocation, 'format'> {
  /** Absent if the task must read it. */
  readonly head: Head | undefined;
  /** A row is known to start at `from`. */
  readonly isExact: boolean;
}

/** A piece of a serial file, with its bytes. */
export interface CutLocation extends TextPlace {
  readonly head: Head;
  readonly window: Window;
}

/** Where the first row of a range was taken to start, and where the first of the next range then does. */
export interface Claim {
  readonly first: number;
  readonly next?: number | undefined;
}

export interface Flaw {
  readonly offset: number;
  readonly message: string;
  readonly isSkippable: boolean;
}

export interface RowsReport extends Claim {
  readonly kind: 'rows';
  readonly skipped?: { readonly count: number; readonly first: Flaw } | undefined;
  readonly warnings?: readonly string[] | undefined;
}

/** What a task found, with offsets in the file. Only the first kind comes with rows. */
export type Finding =
  | RowsReport
  | ({ readonly kind: 'misfit'; readonly evidence: ReadonlyMap<string, unknown> } & Claim)
  | { readonly kind: 'malformed'; readonly first: number | undefined; readonly flaw: Flaw }
  | { readonly kind: 'western'; readonly offset: number }
  | { readonly kind: 'serial' };

/** With the head, if the task had to read it. */
export type Report = Finding & { readonly head?: Head | undefined };
