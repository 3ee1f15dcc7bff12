import type { Schema, Shape } from '@ballpark/core';
import type { Flow, Lowering } from '../runtime/flow.js';
import type { AggregateNode } from './aggregate-node.js';
import type { FilterNode } from './filter-node.js';
import type { LimitNode } from './limit-node.js';
import type { ProjectNode } from './project-node.js';
import type { ScanNode } from './scan-node.js';
import type { SortNode } from './sort-node.js';
import type { StatesNode } from './states-node.js';

/** A checked query, as frozen data. */
export type Plan =
  ScanNode | StatesNode | FilterNode | ProjectNode | AggregateNode | SortNode | LimitNode;

export interface PlanNode extends Shape {
  readonly inputs: readonly Plan[];
  readonly schema: Schema;
}

export interface Pruned<Node> {
  /** The node without the outputs that nobody needs. */
  readonly node: Node;
  /** The columns that it then needs of each input. */
  readonly needs: readonly (readonly string[])[];
}

/** All that the planner and the runtime know about one kind of node. */
export interface NodeKind<Node> {
  /** The same operation on other inputs. */
  rebuild(node: Node, inputs: readonly Plan[]): Plan;
  prune(node: Node, needed: readonly string[]): Pruned<Node>;
  lower(node: Node, lowering: Lowering): Flow;
  describe(node: Node): string;
}

export function namesOf(fields: readonly { readonly name: string }[]): string[] {
  return fields.map((field) => field.name);
}
