import type { Bound, Shape } from '@ballpark/core';
import type { MemoryUser } from '../memory/messages.js';
import type { Flow, Lowering } from '../runtime/flow.js';
import type { AggregateNode } from './aggregate-node.js';
import type { FilterNode } from './filter-node.js';
import type { InferNode } from './infer-node.js';
import type { JoinNode } from './join-node.js';
import type { LimitNode } from './limit-node.js';
import type { MapNode } from './map-node.js';
import type { OutputNode } from './output-node.js';
import type { ProjectNode } from './project-node.js';
import type { ScanNode } from './scan-node.js';
import type { SharedNode } from './shared-node.js';
import type { SortNode } from './sort-node.js';
import type { StatesNode } from './states-node.js';
import type { UnionNode } from './union-node.js';
import type { ValuesNode } from './values-node.js';
import type { WindowNode } from './window-node.js';

/** A checked query, as frozen data. */
export type Plan =
  | AggregateNode
  | FilterNode
  | InferNode
  | JoinNode
  | LimitNode
  | MapNode
  | OutputNode
  | ProjectNode
  | ScanNode
  | SharedNode
  | SortNode
  | StatesNode
  | UnionNode
  | ValuesNode
  | WindowNode;

export interface PlanNode extends Shape {
  readonly inputs: readonly Plan[];
  /** Present if all of its steps run in the tasks of one scan. */
  readonly fused?: Fusion | undefined;
}

export interface Fusion {
  readonly scan: ScanNode;
  /** Its tasks read further partitions, so it cannot itself be run inside another's task. */
  readonly readsMore: boolean;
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
  /** All that it computes from its inputs' rows. */
  expressions?(node: Node): readonly Bound[];
  /** It would keep or send every column that it is given, so it must be given no spare ones. */
  readonly keepsColumns?: boolean;
  /** Whether it waits for an input's final rows before it starts. */
  awaits?(node: Node, input: number): boolean;
  lower(node: Node, lowering: Lowering): Flow;
  describe(node: Node): string;
  /** How an error speaks of the memory that it keeps. Without this, that is the result's. */
  memoryUser?(node: Node): MemoryUser;
  /** Whether it streams, revises or blocks, and why. */
  behaviour(node: Node): string;
}

export function namesOf(fields: readonly { readonly name: string }[]): string[] {
  return fields.map((field) => field.name);
}

/** The behaviour of a step that takes each row on its own. */
export function rowByRow({ isAppendOnly }: Shape): string {
  return isAppendOnly ? 'streams: each row is settled as it comes' : 'revises: its input does';
}

/** Whether its rows are in the order of a sort. */
export function isSorted(plan: Plan): boolean {
  const keepsOrder = ['filter', 'project', 'limit', 'shared', 'window'].includes(plan.kind);
  return plan.kind === 'sort' || (keepsOrder && isSorted(plan.inputs[0]));
}
