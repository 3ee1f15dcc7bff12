import {
  catchError,
  throwError,
  combineLatest,
  defer,
  map,
  NEVER,
  of,
  retry,
  switchMap,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import type { Shape, Table } from '@ballpark/core';
import { optimize } from '../optimizer/optimize.js';
import { comesInOrder, restsOnEvents } from '../plan/arrival.js';
import type { Plan } from '../plan/plan.js';
import { scanNode } from '../plan/scan-node.js';
import { statesNode } from '../plan/states-node.js';
import type { Connections } from './connections.js';
import { withWholeQuery } from './deferred.js';
import { withPublicErrors } from './foreign-errors.js';
import { openLive, openScan, openStates } from './open-leaf.js';
import type { RunOptions } from './options.js';
import { leavesOf, optionsOf, planOf, type Leaf, type Query } from './query.js';
import { explained, revisionFor } from './revisions.js';

export type StoppedLeaf = Extract<Leaf, { kind: 'stopped' }>;

export interface Planned {
  readonly plan: Plan;
  readonly shape: Shape;
  readonly tables: readonly Table[];
}

export interface Planning {
  readonly options: RunOptions;
  readonly connections: Connections;
  openStopped(leaf: StoppedLeaf): Observable<Plan>;
  /** No further plan is wanted once this emits. */
  readonly until?: Observable<unknown>;
}

function shapeOf(plan: Plan, { estimator, order }: RunOptions): Shape {
  const { schema, isAppendOnly, primaryKey } = plan;
  const isModelled = estimator === 'growth' || order === 'file' || comesInOrder(plan);
  return { schema, isAppendOnly, primaryKey, isModelled, isLive: restsOnEvents(plan) };
}

/**
 * Opens a query's inputs and gives its plan to `use`. That starts again when a table is revised, and
 * each time that an input behind an RxJS operator starts a new run.
 */
export function withPlans<Value>(
  query: Query,
  { options, connections, openStopped, until = NEVER }: Planning,
  use: (planned: Planned) => Observable<Value>,
): Observable<Value> {
  const leaves = leavesOf(query);
  const open = (leaf: Leaf): Observable<Plan> => {
    if (leaf.kind === 'source') return openScan(leaf, options);
    if (leaf.kind === 'live') return openLive(leaf, connections, leaves.length === 1);
    return leaf.kind === 'states' ? openStates(leaf.states) : openStopped(leaf);
  };
  const revised = new Map<Plan, Plan>();

  const attempts = (opened: readonly Plan[]): Observable<Value> => {
    const latest = (): Plan[] => opened.map((node) => revised.get(node) ?? node);
    const tables = (): Table[] =>
      latest().flatMap((node) => (node.kind === 'scan' ? [node.table] : []));
    const replace = ([old, table]: readonly [Table, Table]): void =>
      latest().forEach((node, i) => {
        if (node.kind === 'scan' && node.table === old)
          revised.set(opened[i], scanNode({ ...node, table }));
      });
    return defer(() => {
      const plan = optimize(
        planOf(query, new Map(latest().map((node, i) => [leaves[i], node]))),
        options,
      );
      return use({ plan, shape: shapeOf(plan, options), tables: tables() });
    }).pipe(
      retry({ delay: (error: unknown) => revisionFor(error, tables()).pipe(tap(replace)) }),
      catchError((error: unknown) => throwError(() => explained(error, tables()))),
    );
  };
  return (leaves.length > 0 ? combineLatest(leaves.map(open)) : of([])).pipe(
    takeUntil(until),
    switchMap(attempts),
  );
}

/** The plan that a subscription would run. */
export function planQuery(query: Query): Observable<Plan> {
  const plans = (
    part: Query,
    options: RunOptions,
    connections: Connections,
  ): Observable<Planned> => {
    const openStopped = ({ query: inner, stop }: StoppedLeaf): Observable<Plan> =>
      plans(inner, options, connections).pipe(
        tap(({ shape }) => stop.check(shape)),
        map(({ plan, shape }) => ({
          ...statesNode(shape, NEVER),
          stopped: { description: stop.description, plan },
        })),
      );
    return withPlans(part, { options, connections, openStopped }, (planned) => of(planned));
  };
  return withWholeQuery(query, (whole, connections) =>
    plans(whole, optionsOf(whole), connections),
  ).pipe(
    map(({ plan }) => plan),
    withPublicErrors,
  );
}
