import { columnsOf, findField, perNode, type Bound } from '@ballpark/core';
import { keepsUnmatchedLeft, keepsUnmatchedRight, type JoinKind } from '../../joins/join-table.js';
import type { AggregateNode } from '../../plan/aggregate-node.js';
import { restsOnEvents } from '../../plan/arrival.js';
import type { FilterNode } from '../../plan/filter-node.js';
import type { JoinNode } from '../../plan/join-node.js';
import { namesOf, type Plan } from '../../plan/plan.js';
import { partitionsOf, rowsIn, type ScanNode } from '../../plan/scan-node.js';
import { domainOf, factsOf, unknownColumn, valuesAmong, type ColumnFacts } from './columns.js';
import { byColumns, factsAbout, shareOf, type Columns } from './selectivity.js';

/** A guess at a plan's size, from its files' statistics. */
export interface Estimate extends Columns {
  readonly rows: number;
  /** The rows that its scans read. */
  readonly scanned: number;
  /** The partitions that it streams. */
  readonly partitions: number;
  /** Behind an RxJS operator or a user's function, there may be any number of rows, or no end. */
  readonly isKnown: boolean;
}

const UNKNOWN_ROWS = 1e6;
// More than any file, so that events stream past a join's other side and need not be kept.
const ENDLESS_ROWS = 1e13;
const UNKNOWN_PARTITIONS = 100;
// Values that are certain to match in theory do not all match in practice.
const LEAST_UNMATCHED = 0.1;

function opaque(rows: number, isKnown: boolean): Estimate {
  const partitions = isKnown ? 1 : UNKNOWN_PARTITIONS;
  return { rows, scanned: rows, partitions, isKnown, column: () => unknownColumn(rows) };
}

/** An expression of one column has no more values than the column. */
export function factsOfExpr(expr: Bound, input: Pick<Estimate, 'rows' | 'column'>): ColumnFacts {
  const [name, ...others] = columnsOf(expr);
  if (name === undefined) return unknownColumn(1);
  const isOfOne = others.length === 0;
  const derived = isOfOne
    ? { ...input.column(name), range: undefined, isCounted: false }
    : unknownColumn(input.rows);
  return (
    factsAbout(expr, input) ??
    (expr.type.kind === 'boolean' ? { ...derived, distinct: 2 } : derived)
  );
}

function ofScan(scan: ScanNode): Estimate {
  if (restsOnEvents(scan)) return { ...opaque(ENDLESS_ROWS, true), partitions: UNKNOWN_PARTITIONS };
  const rows = rowsIn(partitionsOf(scan));
  const column = (name: string): ColumnFacts => factsOf(scan.table, findField(scan.schema, name));
  return { rows, scanned: rows, partitions: scan.kept.length, isKnown: true, column };
}

function ofFilter({ predicate, inputs: [plan] }: FilterNode, input: Estimate): Estimate {
  // Partitions that were skipped were skipped for this very filter.
  const whole =
    plan.kind === 'scan' && !restsOnEvents(plan) ? rowsIn(plan.table.partitions) : input.rows;
  const column = (name: string): ColumnFacts => {
    const own = byColumns([predicate]).find(([first]) => String(columnsOf(first)) === name) ?? [];
    const facts = input.column(name);
    return { ...facts, share: facts.share * shareOf(own, input) };
  };
  return { ...input, rows: Math.min(input.rows, whole * shareOf([predicate], input)), column };
}

function ofAggregate({ keys }: AggregateNode, input: Estimate): Estimate {
  const facts = keys.map(({ expr }) => factsOfExpr(expr, input));
  const combinations = facts.reduce(
    (product, { distinct, share }) => product * Math.max(1, distinct * share),
    1,
  );
  const rows =
    keys.length === 0 ? 1 : valuesAmong(input.rows, Math.min(combinations, Number.MAX_VALUE));
  return {
    ...input,
    rows,
    column: (name) => facts[namesOf(keys).indexOf(name)] ?? unknownColumn(rows),
  };
}

/** The rows that a join gives for each left one, which matches `matches` right rows on average. */
export function rowsPerLeftRow(how: JoinKind, matches: number): number {
  if (how === 'semi') return Math.min(1, matches);
  if (how === 'anti') return Math.max(LEAST_UNMATCHED, 1 - matches);
  return keepsUnmatchedLeft(how) ? Math.max(1, matches) : matches;
}

/** The columns of a compound key go together, so it has no more values than the smaller table has rows. */
export function compoundDomain(keys: readonly (readonly ColumnFacts[])[]): number {
  const domains = keys.map(domainOf);
  const fewestRows = Math.min(...keys.flat().map(({ tableRows }) => tableRows));
  return Math.min(
    domains.reduce((a, b) => a * b, 1),
    Math.max(1, fewestRows, ...domains),
  );
}

function ofJoin({ spec, inputs }: JoinNode, left: Estimate, right: Estimate): Estimate {
  const column = (name: string): ColumnFacts =>
    (namesOf(inputs[0].schema).includes(name) ? left : right).column(name);
  const keys = spec.leftKeys.map((key, i) => [
    factsOfExpr(key, left),
    factsOfExpr(spec.rightKeys[i], right),
  ]);
  const passing = spec.condition ? shareOf([spec.condition], { column }) : 1;
  const rows = left.rows * rowsPerLeftRow(spec.how, (right.rows * passing) / compoundDomain(keys));
  return {
    ...combined([left, right]),
    rows: keepsUnmatchedRight(spec.how) ? Math.max(rows, right.rows) : rows,
    column,
  };
}

function combined(inputs: readonly Estimate[]): Estimate {
  const total = (part: 'rows' | 'scanned'): number =>
    inputs.reduce((sum, input) => sum + input[part], 0);
  return {
    ...inputs[0],
    rows: total('rows'),
    scanned: total('scanned'),
    isKnown: inputs.every(({ isKnown }) => isKnown),
  };
}

function ofNode(plan: Plan): Estimate {
  const inputs = plan.inputs.map(estimateOf);
  const [input] = inputs;
  switch (plan.kind) {
    case 'scan':
      return ofScan(plan);
    case 'values':
      return opaque(plan.batch.length, true);
    case 'states':
    case 'map':
      return opaque(input?.rows ?? UNKNOWN_ROWS, false);
    case 'filter':
      return ofFilter(plan, input);
    case 'project':
      return {
        ...input,
        column: (name) =>
          factsOfExpr(plan.outputs[namesOf(plan.outputs).indexOf(name)].expr, input),
      };
    case 'aggregate':
      return ofAggregate(plan, input);
    case 'join':
      return ofJoin(plan, input, inputs[1]);
    case 'limit':
    case 'sort':
      return { ...input, rows: Math.min(input.rows, plan.count) };
    case 'union':
      return {
        ...combined(inputs),
        partitions: inputs.reduce((sum, { partitions }) => sum + partitions, 0),
      };
    default: {
      const kept = namesOf(plan.inputs[0].schema);
      return {
        ...input,
        column: (name) => (kept.includes(name) ? input.column(name) : unknownColumn(input.rows)),
      };
    }
  }
}

/** A column's facts take several of its input's, so they are kept, or a deep plan would take exponential time. */
export const estimateOf: (plan: Plan) => Estimate = perNode((plan) => {
  const estimate = ofNode(plan);
  const known = new Map<string, ColumnFacts>();
  const column = (name: string): ColumnFacts => {
    const facts = known.get(name) ?? estimate.column(name);
    known.set(name, facts);
    return facts;
  };
  return { ...estimate, column };
});
