import {
  checkOptionNames,
  describeValue,
  invalidArgument,
  isRecord,
  quote,
  suggest,
  type Bound,
  type Expression,
  type NamedBound,
} from '@ballpark/core';
import { bind, expressionNode, rowScope } from '../binding/bind.js';
import { comparable, expectType, unify } from '../binding/coerce.js';
import { callNode, columnNode } from '../binding/nodes.js';
import { A_CONDITION } from '../binding/wanted.js';
import { keepsUnmatchedRight, onlyFilters, type JoinKind } from '../joins/join-table.js';
import { joinNode } from '../plan/join-node.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { isUnchanged, projectNode, unchanged } from '../plan/project-node.js';
import { edfOf, queryOf, type Edf, type EdfWith } from '../runtime/edf.js';
import { captured } from './captured.js';
import type { JoinedRow, LeftNames } from './joined-row.js';

const KINDS = ['inner', 'left', 'right', 'full', 'semi', 'anti', 'cross'] as const;

export type JoinHow = (typeof KINDS)[number];

/** One name or several that both sides have, or left names with their right ones. */
export type JoinKeys<Right> = [keyof Right] extends [never]
  ? string | readonly string[] | Readonly<Record<string, string>>
  : | (keyof Right & string)
    | readonly (keyof Right & string)[]
    | Readonly<Record<string, keyof Right & string>>;

export interface JoinOptions<On, How, Suffix> {
  readonly on?: On;
  /** The default is `'inner'`. */
  readonly how?: How;
  /** A further condition for a match, over the columns of both sides. */
  readonly where?: Expression;
  /** Added to a right column whose name the left side has too. The default is `'_right'`. */
  readonly suffix?: Suffix;
}

/**
 * Joins each row with the rows of `right` that have the same keys. Null keys match nothing. Either
 * side may itself be evolving, and the optimizer chooses which one streams.
 *
 * @example lineitem.pipe(join(orders, { on: { l_orderkey: 'o_orderkey' }, how: 'left' }))
 */
export function join<
  Right,
  const On extends JoinKeys<Right> = never,
  How extends JoinHow = 'inner',
  Suffix extends string = '_right',
>(
  right: Edf<Right>,
  options: JoinOptions<On, How, Suffix>,
): <Left>(
  source: EdfWith<Left, LeftNames<NoInfer<On>>>,
) => Edf<JoinedRow<Left, Right, NoInfer<On>, NoInfer<How>, NoInfer<Suffix>>> {
  const given = captured(options, 2);
  return (source) =>
    edfOf({
      kind: 'operation',
      inputs: [queryOf(source), queryOf(right)],
      plan: ([left, other]) => planJoin(left, other, given),
    });
}

function keyNamesIn(on: unknown): [left: string, right: string][] {
  const pairs = isRecord(on)
    ? Object.entries(on)
    : [on ?? []].flat().map((name: unknown) => [name, name]);
  const stray = pairs.flat().findIndex((name) => typeof name !== 'string');
  if (stray >= 0)
    throw invalidArgument(
      `"on" takes names of columns, not ${describeValue(pairs.flat()[stray])}.`,
    );
  return pairs as [string, string][];
}

function kindOf(
  { how = 'inner', where }: JoinOptions<unknown, string, string>,
  hasKeys: boolean,
): JoinKind {
  if (!KINDS.includes(how as JoinHow)) {
    throw invalidArgument(
      `There is no join of the kind ${describeValue(how)}.${suggest(String(how), KINDS)}`,
    );
  }
  if (how === 'cross' && hasKeys) throw invalidArgument('A cross join takes no "on".');
  if (how !== 'cross' && !hasKeys && where === undefined) {
    throw invalidArgument(`join() needs "on" or "where". To pair all rows, say how: 'cross'.`);
  }
  return how === 'cross' ? 'inner' : (how as JoinKind);
}

/** The right side's columns under names that the left side does not have. */
function renamedColumns(left: Plan, right: Plan, suffix: unknown): NamedBound[] {
  if (typeof suffix !== 'string' || suffix === '')
    throw invalidArgument(`A suffix is some text, not ${describeValue(suffix)}.`);
  const leftNames = namesOf(left.schema);
  const taken = new Set([...leftNames, ...namesOf(right.schema)]);
  return right.schema.map((field) => {
    let { name } = field;
    if (leftNames.includes(name)) while (taken.has(name)) name += suffix;
    taken.add(name);
    return { name, expr: columnNode(field) };
  });
}

function planJoin(left: Plan, right: Plan, options: JoinOptions<unknown, string, string>): Plan {
  checkOptionNames('join()', options, ['on', 'how', 'where', 'suffix']);
  const names = keyNamesIn(options.on);
  const how = kindOf(options, names.length > 0);
  // An empty array has no known columns, and neither has a result that it leaves empty.
  if (left.schema.length === 0 && !keepsUnmatchedRight(how)) return left;
  if (right.schema.length === 0 && (how === 'inner' || how === 'right')) return right;

  const renames = renamedColumns(left, right, options.suffix ?? '_right');
  const renamed = renames.every(isUnchanged) ? right : projectNode(right, renames);
  const rightColumn = (name: string): Bound => {
    const column = rowScope('join()', right.schema).column(name);
    return column.kind === 'column'
      ? { ...column, name: renames[namesOf(right.schema).indexOf(name)].name }
      : column;
  };
  const sides = names.map(([ofLeft, ofRight]) => [
    rowScope('join()', left.schema).column(ofLeft),
    rightColumn(ofRight),
  ]);
  const keys = sides.map((pair) => comparable('join()', pair));
  const scope = rowScope('join()', [...left.schema, ...renamed.schema]);
  const condition =
    options.where === undefined
      ? undefined
      : expectType('"where"', bind(expressionNode('"where"', options.where), scope), A_CONDITION);
  const joined = joinNode(left, renamed, {
    how,
    leftKeys: keys.map(([key]) => key),
    rightKeys: keys.map(([, key]) => key),
    condition,
    carried: renamed.schema.map(({ name, type }) => ({ name, type })),
  });

  // A key with the same name on both sides comes out once, as with SQL's USING.
  const merged = new Map(
    sides.flatMap(([own, other], i) =>
      own.kind === 'column' && other.kind === 'column' && names[i][0] === names[i][1]
        ? [[own.name, [own, other]] as const]
        : [],
    ),
  );
  if (merged.size === 0 || onlyFilters(how)) return joined;
  const dropped = [...merged.values()].map(([, other]) => other.name);
  const outputs = joined.schema
    .filter(({ name }) => !dropped.includes(name))
    .map((field) => {
      const pair = keepsUnmatchedRight(how) && merged.get(field.name);
      const both = pair && unify(`The key ${quote(field.name)}`, pair);
      return both
        ? { name: field.name, expr: callNode('coalesce', both, both[0].type) }
        : unchanged(field);
    });
  return projectNode(joined, outputs);
}
