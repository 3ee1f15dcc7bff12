import {
  defer,
  filter,
  map,
  observeOn,
  queueScheduler,
  subscribeOn,
  Subscription,
  take,
  tap,
  type Observable,
} from 'rxjs';
import type { Snapshot } from '@ballpark/core';
import { EXACT } from '../codegen/expression-loop.js';
import type { Account } from '../memory/account.js';
import type { MemoryBudget } from '../memory/budget.js';
import type { MemoryUser } from '../memory/messages.js';
import { meteredSink } from '../memory/metered-sink.js';
import { resultOf, userOf } from '../memory/users.js';
import { restsOnEvents } from '../plan/arrival.js';
import { kindOf } from '../plan/kinds.js';
import { joinsMisledByMissingMatches } from '../plan/missing-matches.js';
import type { Plan } from '../plan/plan.js';
import { condensingSink } from './condensing-sink.js';
import { derivedStage } from './derived-stage.js';
import { flowFrom, isScanFeed, type Feed, type Flow, type Lowering } from './flow.js';
import { newRunId } from './ordered-map.js';
import { Phase } from './phase.js';
import { Sharing } from './sharing.js';
import { appendingSink, type Sink, type SinkFactory, type Stage } from './stage.js';
import { unionStage } from './union-stage.js';

// A signal that passed through many more stages in one call would overflow the stack, and be lost.
const MOST_DIRECT_STAGES = 32;

/** The same stage, whose signals wait for the caller to return. They still arrive in the same turn. */
function queued(stage: Stage): Stage {
  const changes = stage.changes.pipe(subscribeOn(queueScheduler), observeOn(queueScheduler));
  return { ...stage, changes };
}

/** The shared plans that something waits for, which therefore cannot run in step with it. */
function awaitedTokens(plan: Plan): Set<object> {
  const [visited, awaited] = [new Set<object>(), new Set<object>()];
  const visit = (node: Plan, isAwaited: boolean): void => {
    if (node.kind === 'shared') {
      if (awaited.has(node.token) || (visited.has(node.token) && !isAwaited)) return;
      (isAwaited ? awaited : visited).add(node.token);
    }
    node.inputs.forEach((input, i) =>
      visit(input, isAwaited || kindOf(node).awaits?.(node, i) === true),
    );
  };
  visit(plan, false);
  return awaited;
}

/** A stage's final snapshot. After it, nothing here keeps the stage alive, and `lifetime` ends. */
function finalSnapshot(stage: Stage | undefined, lifetime: Subscription): Observable<Snapshot> {
  lifetime.add(() => (stage = undefined));
  const untilFinal = ({ changes, isFinal, snapshot }: Stage): Observable<Snapshot> =>
    changes.pipe(filter(isFinal), take(1), map(snapshot));
  return defer(() => untilFinal(stage as Stage)).pipe(
    tap({ complete: () => lifetime.unsubscribe() }),
  );
}

export interface Run extends Pick<Lowering, 'options' | 'warn'> {
  readonly budget: MemoryBudget;
  /** Ends with the run. */
  readonly lifetime: Subscription;
}

/** Turns a plan into stages, for one run. */
export function lowerPlan(plan: Plan, run: Run): Stage {
  const { warn } = run;
  const options = { ...run.options, runId: newRunId() };
  const awaited = awaitedTokens(plan);
  const misled = joinsMisledByMissingMatches(plan);
  const needsAllMatches = (join: Plan): boolean => misled.has(join);
  const sharedStages = new Map<object, Stage>();
  const sharing = new Sharing();
  let derivedCount = 0;
  const derive: typeof derivedStage = (...args) =>
    derivedCount++ < MOST_DIRECT_STAGES ? derivedStage(...args) : queued(derivedStage(...args));

  /** What a node may ask for. All that it keeps is in its name until `lifetime` ends. */
  const loweringFor = (user: () => MemoryUser, phase: Phase, lifetime: Subscription): Lowering => {
    const openAccount = (): Account => run.budget.open(user, lifetime);

    const drain: Lowering['drain'] = (flow, createPlainSink, condense) => {
      const account = openAccount();
      const createSink: SinkFactory = (evaluation) =>
        meteredSink(createPlainSink(evaluation), account);
      const sink = createSink(EXACT);
      const stopsEarly = sink.fullness !== undefined;
      if (flow.every(isScanFeed))
        return sharing.watch((stopsEarly ? new Phase(options, true) : phase).add(flow, sink));
      if (flow.length === 1) return derive(flow[0] as Feed<Stage>, createSink, stopsEarly);
      const holderOf = (feed: Feed): Sink =>
        condense && isScanFeed(feed) && restsOnEvents(feed.from)
          ? condensingSink(condense)
          : appendingSink(true);
      const from = unionStage(flow.map((feed) => drain([feed], () => holderOf(feed))));
      const isAppendOnly = flow.every((feed) => feed.isAppendOnly);
      return derive({ from, links: [], isAppendOnly }, createSink, stopsEarly);
    };

    const stageOf = (node: Plan): Stage => {
      const flow = lower(node);
      const [{ from, links }] = flow;
      return flow.length === 1 && links.length === 0 && !('table' in from)
        ? from
        : drain(flow, () => appendingSink());
    };

    const shared = (token: object, node: Plan): Stage => {
      let stage = sharedStages.get(token);
      if (!stage) {
        const ownPhase = awaited.has(token) ? new Phase(options) : phase;
        stage = sharing.share(loweringFor(user, ownPhase, run.lifetime).stageOf(node));
        sharedStages.set(token, stage);
      }
      return stage;
    };

    const lower = (node: Plan): Flow => {
      const flow = kindOf(node).lower(node, loweringFor(userOf(node), phase, lifetime));
      return node.kind === 'states' ? flowFrom(node, sharing.watch(flow[0].from as Stage)) : flow;
    };

    const finalOf = (node: Plan): Observable<Snapshot> => {
      const own = new Subscription();
      lifetime.add(own);
      return finalSnapshot(loweringFor(user, new Phase(options), own).stageOf(node), own);
    };

    return { options, warn, openAccount, lower, drain, stageOf, shared, finalOf, needsAllMatches };
  };

  return loweringFor(() => resultOf(plan), new Phase(options), run.lifetime).stageOf(plan);
}
