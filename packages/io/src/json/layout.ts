import type { NamedType } from '@ballpark/core';

/** The column that holds rows which are not split by key. DuckDB calls it the same. */
export const WHOLE_ROW = 'json';

export interface Layout {
  /** Rows are the items of an array, or a line each, or just follow one another. */
  readonly form: 'array' | 'lines' | 'sequence';
  /** The rows are objects, whose keys are the columns. */
  readonly hasColumns: boolean;
  readonly declared: readonly NamedType[];
  readonly skipsMalformed: boolean;
  /** How far the first row is indented, if it starts a line. */
  readonly indent: number | undefined;
  /** Some of the keys that the first rows start with. */
  readonly firstKeys: readonly string[];
}
