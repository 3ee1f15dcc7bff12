import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { perNode, type LiveSource, type Shape, type Source, type State } from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import type { DefaultScheduler } from '../plan/scan-node.js';
import { isWorthSharing, sharedNode } from '../plan/shared-node.js';
import type { Deferred } from './deferred.js';
import { checkedOptions, type RunOptions } from './options.js';

export type Leaf =
  | {
      readonly kind: 'source';
      readonly source: Source;
      readonly defaultScheduler: DefaultScheduler;
    }
  | {
      readonly kind: 'live';
      readonly source: LiveSource;
      readonly defaultScheduler: DefaultScheduler;
    }
  | { readonly kind: 'states'; readonly states: Observable<unknown> }
  | { readonly kind: 'stopped'; readonly query: Query; readonly stop: Stop };

/** A reason to end a run before its input has. */
export interface Stop {
  readonly description: string;
  /** Throws if it cannot apply to an edf of this shape. */
  check(shape: Shape): void;
  readonly cut?: MonoTypeOperatorFunction<State>;
  readonly deadlineMs?: number;
}

export interface Operation {
  readonly kind: 'operation';
  readonly inputs: readonly Query[];
  readonly options?: RunOptions;
  /** Checks the operator's arguments against its inputs' schemas. */
  plan(inputs: readonly Plan[]): Plan;
}

/** What an edf carries: its operators as the user gave them, before any schema is known. */
export type Query = Leaf | Operation | Deferred;

/** Each part of a query once, the furthest downstream first. A stopped query runs on its own. */
export function partsOf(query: Query, withinStops = false): Query[] {
  const parts = new Set([query]);
  for (const part of parts) {
    if (part.kind === 'operation') for (const input of part.inputs) parts.add(input);
    if (part.kind === 'stopped' && withinStops) parts.add(part.query);
  }
  return [...parts];
}

export function leavesOf(query: Query): Leaf[] {
  return partsOf(query).filter((part) => part.kind !== 'operation' && part.kind !== 'deferred');
}

export function optionsOf(query: Query): RunOptions {
  return partsOf(query, true).reduce<RunOptions>(
    (downstream, part) =>
      part.kind === 'operation' && 'options' in part
        ? { ...checkedOptions(part.options as RunOptions), ...downstream }
        : downstream,
    {},
  );
}

/** A part that several others use is planned once. */
export function planOf(query: Query, leaves: ReadonlyMap<Leaf, Plan>): Plan {
  const uses = partsOf(query).flatMap((part) => (part.kind === 'operation' ? part.inputs : []));
  const plan: (part: Query) => Plan = perNode((part) => {
    const own =
      part.kind === 'operation'
        ? part.plan(part.inputs.map(plan))
        : (leaves.get(part as Leaf) as Plan);
    return uses.indexOf(part) !== uses.lastIndexOf(part) && isWorthSharing(own)
      ? sharedNode(own)
      : own;
  });
  return plan(query);
}
