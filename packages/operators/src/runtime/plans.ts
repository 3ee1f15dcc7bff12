import {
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
import { perNode, type Shape, type Table } from '@ballpark/core';
import { optimize } from '../optimizer/optimize.js';
import { restsOnEvents, restsOnSilence } from '../plan/arrival.js';
import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import { scanNode } from '../plan/scan-node.js';
import { statesNode, type RunShape } from '../plan/states-node.js';
import type { Connections } from './connections.js';
import { withWholeQuery } from './deferred.js';
import { withPublicErrors } from './foreign-errors.js';
import { openLive, openScan, openStates } from './open-leaf.js';
import type { RunOptions } from './options.js';
import { leavesOf, optionsOf, planOf, type Leaf, type Query } from './query.js';
import { explained, revisionFor, withColumnLackingIn } from './revisions.js';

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

/** Whether its estimates rest on rows that are no random sample. An input that is waited for gives none. */
const comesInOrder: (plan: Plan) => boolean = perNode((plan) =>
  plan.kind === 'scan'
    ? plan.table.isInOrder === true
    : plan.isModelled === true ||
      plan.inputs.some((input, i) => !kindOf(plan).awaits?.(plan, i) && comesInOrder(input)),
);

function shapeOf(plan: Plan, { estimator, order }: RunOptions): RunShape {
  const { schema, isAppendOnly, primaryKey } = plan;
  const isModelled = estimator === 'growth' || order === 'file' || comesInOrder(plan);
  return {
    schema,
    isAppendOnly,
    primaryKey,
    isModelled,
    isLive: restsOnEvents(plan),
    isSilent: restsOnSilence(plan),
  };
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
    if (leaf.kind === 'source') return openScan(leaf, options, connections);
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
    const assumeColumn = (error: unknown): Observable<unknown> => {
      for (const [i, node] of latest().entries()) {
        const wider = node.kind === 'scan' ? undefined : withColumnLackingIn(error, node);
        if (wider) return of(revised.set(opened[i], wider));
      }
      return throwError(() => explained(error, tables()));
    };
    return defer(() => {
      const plan = optimize(
        planOf(query, new Map(latest().map((node, i) => [leaves[i], node]))),
        options,
      );
      return use({ plan, shape: shapeOf(plan, options), tables: tables() });
    }).pipe(
      retry({ delay: (error: unknown) => revisionFor(error, tables()).pipe(tap(replace)) }),
      retry({ delay: assumeColumn }),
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
  return withWholeQuery(query, (whole, connections) => {
    connections.waitUntil(0);
    return plans(whole, optionsOf(whole), connections);
  }).pipe(
    map(({ plan }) => plan),
    withPublicErrors,
  );
}
