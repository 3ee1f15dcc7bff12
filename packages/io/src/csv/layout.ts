import type { DataType } from '@ballpark/core';

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const COMMA = 44;
export const BACKSLASH = 92;
/** Stands for a character that a dialect does without. It equals no byte. */
export const NO_BYTE = 256;

export const MOST_COLUMNS = 65_536;

export type DecimalMark = '.' | ',';

/** How rows are cut into fields. */
export interface Dialect {
  readonly separator: number;
  readonly quote: number;
  /** The quote itself, unless something else may also go before a quote within quotes. */
  readonly escape: number;
  /** Whether a field such as `"Big" Joe` is taken as it stands. */
  readonly allowsStrayQuotes: boolean;
}

export interface LayoutColumn {
  readonly name: string;
  readonly declared?: DataType | undefined;
  readonly dateFormat?: string | undefined;
}

/** All that is known about one file from its start and the options. */
export interface Layout extends Dialect {
  readonly columns: readonly LayoutColumn[];
  /** How many empty fields follow the last column. */
  readonly spare: number;
  /** What starts a line that is not a row. */
  readonly comment: string | undefined;
  readonly decimalMark: DecimalMark | undefined;
  /** The mark that the first rows use, if they leave no doubt. */
  readonly usualMark: DecimalMark | undefined;
  readonly nullValues: readonly string[] | undefined;
  /** If undefined, each column's values decide. */
  readonly trim: boolean | undefined;
  readonly keepsEmptyRows: boolean;
  readonly skipsMalformed: boolean;
}
