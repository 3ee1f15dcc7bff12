import { conjunctsOf, replaceColumns, type Bound, type NamedBound } from '@ballpark/core';
import { columnNode } from '../../binding/nodes.js';
import { mayFail } from '../../functions/registry.js';
import { onlyFilters } from '../../joins/join-table.js';
import { conditionsOfJoin } from '../../plan/conditions.js';
import type { JoinNode } from '../../plan/join-node.js';
import type { Plan } from '../../plan/plan.js';
import { isUnchanged, projectNode } from '../../plan/project-node.js';
import { isSmall } from '../inline-projections.js';
import { unusedName } from '../unused-name.js';

/** One input of a run of joins. Unless it is inner, it can only be joined on its own, as a right side. */
export interface Relation {
  readonly plan: Plan;
  readonly how: 'inner' | 'left' | 'semi' | 'anti';
  /** What a match must meet, unless it is inner. */
  readonly on: readonly Bound[];
}

export type Method = 'hash' | 'merge' | 'evolving' | 'wait';

/** An order of joins: the position of a relation, or the join of two trees. */
export type JoinTree =
  | number
  | {
      readonly left: JoinTree;
      readonly right: JoinTree;
      /** The left join runs as a right join, so that its right side streams. */
      readonly isFlipped?: boolean;
      readonly method?: Method;
    };

/** Joins that give the same rows in many orders. No two of its relations share a column's name. */
export interface Region {
  readonly relations: readonly Relation[];
  /** What every row of the result meets. */
  readonly conditions: readonly Bound[];
  readonly outputs: readonly NamedBound[];
  readonly written: JoinTree;
}

// A set of relations is the bits of a number.
const MOST_RELATIONS = 30;

/** Whether a node is a join that can move, or lies over one with only filters and projections between. */
function startsRegion(node: Plan): boolean {
  if (node.kind === 'join') return node.spec.how !== 'full';
  if (node.kind === 'project' && node.outputs.some(({ expr }) => mayFail(expr))) return false;
  return (node.kind === 'filter' || node.kind === 'project') && startsRegion(node.inputs[0]);
}

/** A part of a region, and what each of its columns is in the region's own names. */
interface Part {
  readonly tree: JoinTree;
  readonly columns: ReadonlyMap<string, Bound>;
}

class RegionBuilder {
  readonly relations: Relation[] = [];
  readonly conditions: Bound[] = [];
  isTooLarge = false;
  readonly #taken = new Set<string>();

  add(node: Plan): Part {
    if (!startsRegion(node)) return this.#addRelation(node, 'inner');
    if (node.kind === 'join') return this.#addJoin(node);
    const { tree, columns } = this.add(node.inputs[0]);
    if (node.kind === 'filter')
      this.conditions.push(...conjunctsOf(this.#over(columns, node.predicate)));
    if (node.kind !== 'project') return { tree, columns };
    return {
      tree,
      columns: new Map(node.outputs.map(({ name, expr }) => [name, this.#over(columns, expr)])),
    };
  }

  #over(columns: Part['columns'], expr: Bound): Bound {
    if (this.isTooLarge) return expr;
    const inlined = replaceColumns(expr, (name) => columns.get(name) as Bound);
    this.isTooLarge = isSmall([expr]) && !isSmall([inlined]);
    return inlined;
  }

  #addJoin({ inputs, spec }: JoinNode): Part {
    const isFlipped = spec.how === 'right';
    const how = (isFlipped ? 'left' : spec.how) as Relation['how'];
    const [kept, other] = isFlipped ? inputs.toReversed() : inputs;
    const left = this.add(kept);
    const right = how === 'inner' ? this.add(other) : this.#addRelation(other, how);
    const columns = new Map([...right.columns, ...left.columns]);
    const on = conditionsOfJoin(spec).map((condition) => this.#over(columns, condition));
    if (how === 'inner') this.conditions.push(...on);
    else this.relations.push({ ...(this.relations.pop() as Relation), on });
    return {
      tree: { left: left.tree, right: right.tree, isFlipped },
      columns: onlyFilters(how) ? left.columns : columns,
    };
  }

  #addRelation(plan: Plan, how: Relation['how']): Part {
    const outputs = plan.schema.map((field) => {
      const name = unusedName(field.name, this.#taken);
      this.#taken.add(name);
      return { name, expr: columnNode(field) };
    });
    const renamed = outputs.every(isUnchanged) ? plan : projectNode(plan, outputs);
    const columns = new Map(
      outputs.map(({ expr }, i) => [expr.name, columnNode(renamed.schema[i])]),
    );
    return { tree: this.relations.push({ plan: renamed, how, on: [] }) - 1, columns };
  }
}

export function regionAt(node: Plan): Region | undefined {
  if (!startsRegion(node)) return undefined;
  const builder = new RegionBuilder();
  const { tree, columns } = builder.add(node);
  const { relations, conditions, isTooLarge } = builder;
  if (isTooLarge || relations.length > MOST_RELATIONS) return undefined;
  const outputs = node.schema.map(({ name }) => ({ name, expr: columns.get(name) as Bound }));
  return { relations, conditions, outputs, written: tree };
}

/** The region with another plan for each relation. */
export function withPlans(
  region: Region,
  planOf: (relation: Relation, position: number) => Plan,
): Region {
  return {
    ...region,
    relations: region.relations.map((relation, i) => ({ ...relation, plan: planOf(relation, i) })),
  };
}

/** The relation that a tree streams. */
export function driverOf(tree: JoinTree): number {
  return typeof tree === 'number' ? tree : driverOf(tree.isFlipped ? tree.right : tree.left);
}
