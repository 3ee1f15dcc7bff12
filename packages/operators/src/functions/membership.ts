import {
  BOOLEAN,
  describeExpr,
  invalidArgument,
  type Bound,
  type BoundLiteral,
  type Whole,
} from '@ballpark/core';
import { comparable } from '../binding/coerce.js';
import { callNode, connect, literalNode } from '../binding/nodes.js';
import { compareKeys } from '../clustering/ranges.js';
import { strict } from '../codegen/emitters.js';
import { flag } from '../codegen/value.js';
import { BytesTable } from '../kernels/bytes-table.js';
import type { FunctionFamily } from './scalar-function.js';

// Up to here, comparing with every value beats a search.
const MOST_COMPARED = 4;

function hasNumber(sorted: readonly Whole[], value: Whole): number {
  let low = 0;
  for (let size = sorted.length; size > 1; size -= size >> 1) {
    if (sorted[low + (size >> 1)] <= value) low += size >> 1;
  }
  return sorted[low] <= value && sorted[low] >= value ? 1 : 0;
}

function tableOf(texts: readonly Uint8Array[]): BytesTable {
  const table = new BytesTable();
  for (const text of texts) table.idOf(text, 0, text.length);
  return new BytesTable(table.freeze());
}

function isSearchable(expr: Bound): expr is BoundLiteral {
  return expr.kind === 'literal' && expr.value !== null && !Number.isNaN(expr.value);
}

function bindIsIn(args: readonly Bound[]): Bound {
  const [value, ...candidates] = comparable('isIn()', args);
  const equals = (other: Bound): Bound => callNode('eq', [value, other], BOOLEAN);
  const searchable = candidates.filter(isSearchable);
  if (searchable.length <= MOST_COMPARED) return connect('or', candidates.map(equals));
  const sorted = searchable.map((literal) => literal.value).sort(compareKeys);
  const list = literalNode(sorted, { kind: 'list', item: value.type });
  const rest = candidates.filter((candidate) => !isSearchable(candidate));
  return connect('or', [callNode('inSorted', [value, list], BOOLEAN), ...rest.map(equals)]);
}

export const membership: FunctionFamily = {
  isIn: { bind: (_, args) => bindIsIn(args) },
  // Like every other mistake, this one is reported on the error channel when the query is checked.
  isInNonArray: {
    bind: (_, [given]) => {
      throw invalidArgument(`isIn() takes an array of values, not ${describeExpr(given)}.`);
    },
  },
  inSorted: {
    emit: strict(([value, list], loop, { args }) => {
      if (value.form !== 'bytes')
        return loop.value('number', loop.call(hasNumber, list.code, value.code));
      const table = tableOf((args[1] as BoundLiteral).value as Uint8Array[]);
      return loop.value('number', flag(`${loop.bind(table)}.idOf(${value.code}) >= 0`));
    }),
  },
};
