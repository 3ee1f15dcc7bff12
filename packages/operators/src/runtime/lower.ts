import { filter, map, observeOn, queueScheduler, subscribeOn, take, type Observable } from 'rxjs';
import type { Snapshot } from '@ballpark/core';
import { EXACT } from '../codegen/expression-loop.js';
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
import { appendingSink, type Sink, type Stage } from './stage.js';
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

/** Turns a plan into stages, for one subscription. */
export function lowerPlan(plan: Plan, given: Lowering['options'], warn: Lowering['warn']): Stage {
  const options = { ...given, runId: newRunId() };
  const awaited = awaitedTokens(plan);
  const misled = joinsMisledByMissingMatches(plan);
  const needsAllMatches = (join: Plan): boolean => misled.has(join);
  const sharedStages = new Map<object, Stage>();
  const sharing = new Sharing();
  let derivedCount = 0;
  const derive: typeof derivedStage = (...args) =>
    derivedCount++ < MOST_DIRECT_STAGES ? derivedStage(...args) : queued(derivedStage(...args));

  const inNewPhase = (): Lowering => {
    const phase = new Phase(options);

    const drain: Lowering['drain'] = (flow, createSink, condense) => {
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
      const flow = lowering.lower(node);
      const [{ from, links }] = flow;
      return flow.length === 1 && links.length === 0 && !('table' in from)
        ? from
        : drain(flow, () => appendingSink());
    };

    const shared = (token: object, node: Plan): Stage => {
      let stage = sharedStages.get(token);
      if (!stage) {
        const single = awaited.has(token) ? inNewPhase().stageOf(node) : stageOf(node);
        stage = sharing.share(single);
        sharedStages.set(token, stage);
      }
      return stage;
    };

    const lower = (node: Plan): Flow => {
      const flow = kindOf(node).lower(node, lowering);
      return node.kind === 'states' ? flowFrom(node, sharing.watch(flow[0].from as Stage)) : flow;
    };
    const lowering: Lowering = {
      options,
      warn,
      lower,
      drain,
      stageOf,
      shared,
      finalOf,
      needsAllMatches,
    };
    return lowering;
  };

  const finalOf = (node: Plan): Observable<Snapshot> => {
    const stage = inNewPhase().stageOf(node);
    return stage.changes.pipe(
      filter(() => stage.isFinal()),
      take(1),
      map(() => stage.snapshot()),
    );
  };

  return inNewPhase().stageOf(plan);
}
