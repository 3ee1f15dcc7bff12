import {
  columnsOf,
  findField,
  isStoredAlike,
  perNode,
  type Bound,
  type Clustering,
  type NamedBound,
  type PlanField,
  type Shape,
} from '@ballpark/core';

const positionsOf = perNode(
  (schema: Shape['schema']) => new Map(schema.map(({ name }, position) => [name, position])),
);

/** Searching the schema for each column would be quadratic in a wide table. */
export function positionIn(schema: Shape['schema'], name: string): number {
  return positionsOf(schema).get(name) ?? schema.indexOf(findField(schema, name));
}

function fieldIn(schema: Shape['schema'], name: string): PlanField {
  return schema[positionIn(schema, name)];
}

/** The column that an expression is, apart from a conversion that changes nothing stored. */
export function plainColumn(expr: Bound, { schema }: Shape): PlanField | undefined {
  const isNoOp =
    expr.kind === 'call' && expr.name === 'coerce' && isStoredAlike(expr.args[0].type, expr.type);
  const inner = isNoOp ? expr.args[0] : expr;
  return inner.kind === 'column' ? fieldIn(schema, inner.name) : undefined;
}

export function clusteringOf(expr: Bound, shape: Shape): Clustering | undefined {
  return shape.isAppendOnly ? plainColumn(expr, shape)?.clustering?.() : undefined;
}

/** The power of the sample's size that an expression grows by. */
export function degreeOf(expr: Bound, shape: Shape): number {
  if (expr.kind !== 'call')
    return expr.kind === 'column' ? (fieldIn(shape.schema, expr.name).degree ?? 0) : 0;
  if (expr.type.kind === 'boolean' || expr.name === 'sign') return 0;
  const degrees = expr.args.map((arg) => degreeOf(arg, shape));
  if (expr.name === 'mul') return degrees[0] + degrees[1];
  if (expr.name === 'div') return degrees[0] - degrees[1];
  return expr.name === 'sqrt'
    ? degrees[0] / 2
    : degrees.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
}

/** What is known about an expression's values. It is an estimate if any of its columns is. */
export function fieldOf({ name, expr }: NamedBound, input: Shape): PlanField {
  const sources = columnsOf(expr).map((column) => fieldIn(input.schema, column));
  const isEstimate = sources.some(({ role }) => role === 'estimate');
  const same = plainColumn(expr, input);
  const isCertain =
    isEstimate &&
    sources.every(({ role, limit }) => role === 'constant' || limit === 'as estimated');
  return {
    name,
    type: expr.type,
    role: isEstimate ? 'estimate' : 'constant',
    degree: isEstimate ? degreeOf(expr, input) : 0,
    isAggregated: sources.some((source) => source.isAggregated),
    limit: isCertain ? 'as estimated' : same?.limit,
    isOneSided: same?.isOneSided,
    clustering: same?.clustering,
  };
}

/** The fields of rows that have left their partitions. */
export function unclustered(fields: readonly PlanField[]): PlanField[] {
  return fields.map((field) => ({ ...field, clustering: undefined }));
}

/** A primary key holds only as long as all of its columns are there. */
export function keyWithin(
  key: Shape['primaryKey'],
  fields: readonly PlanField[],
): Shape['primaryKey'] {
  return key?.every((name) => fields.some((field) => field.name === name)) ? key : undefined;
}
