import { copyBatch, frameOf, identityOf, partialsOf, type Snapshot } from '@ballpark/core';
import { EXACT_SCALING } from '../aggregates/aggregation.js';
import { EXACT } from '../codegen/expression-loop.js';
import { aggregateKind } from '../plan/aggregate-node.js';
import { restsOnEvents } from '../plan/arrival.js';
import type { Plan } from '../plan/plan.js';
import { combinedStage, meteredCombine } from '../runtime/combined-stage.js';
import { condensingSink, type Condense } from '../runtime/condensing-sink.js';
import { flowFrom, withLink, type Lowering } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { appendingSink, type Reading, type Sink, type Stage } from '../runtime/stage.js';
import { keepLeaders } from '../steps/keep-leaders.js';
import { attach } from './attach.js';
import { computeWindow } from './compute-window.js';
import { Layout } from './layout.js';
import { overEstimates } from './over-estimates.js';
import { overSampledRows, type PartitionGroups } from './over-sampled-rows.js';
import { partitionAggregate } from './partition-aggregate.js';
import type { Window } from './window.js';

/** They are read whenever `rows` is, and never subscribed to, so the input runs once. */
function partitionGroups(
  input: Plan,
  window: Window,
  rows: Stage,
  lowering: Lowering,
): PartitionGroups {
  const node = partitionAggregate(input, window);
  const [{ from }] = aggregateKind.lower(node, { ...lowering, lower: () => flowFrom(input, rows) });
  return { node, snapshot: () => (from as Stage).snapshot() };
}

function overFinalRows(input: Plan, window: Window, snapshot: Snapshot): Reading {
  const partials = partialsOf(snapshot);
  const layout = new Layout(frameOf(input.schema, partials), window, EXACT);
  const outputs = computeWindow(layout, window.outputs, EXACT_SCALING);
  return { log: attach(partials, outputs), growth: snapshot.growth };
}

function rowsFor(input: Plan, window: Window, { stageOf, lower, drain }: Lowering): Stage {
  const { partitionBy: groupBy, orderBy, lastPlace: count } = window;
  if (count === undefined) return stageOf(input);
  // DISTINCT ON sorts by its groups first, which tells no two rows of a group apart.
  const grouped = groupBy.map(identityOf);
  const key = orderBy.find(({ expr }) => !grouped.includes(identityOf(expr))) ?? orderBy[0];
  const step = { kind: 'keepLeaders', groupBy, key, count } as const;
  const condense: Condense = (held) =>
    copyBatch(keepLeaders(frameOf(input.schema, held), step, EXACT).toBatch());
  const createSink = (): Sink =>
    restsOnEvents(input) ? condensingSink(condense) : appendingSink();
  return drain(withLink(lower(input), plainLink(step)), createSink, condense);
}

/** Keeps all of the input's rows, and works the window out afresh for each state that is read. */
export function windowStage(input: Plan, window: Window, lowering: Lowering): Stage {
  const rows = rowsFor(input, window, lowering);
  const groups = partitionGroups(input, window, rows, lowering);
  return combinedStage(
    [rows],
    meteredCombine(lowering.openAccount(), ([snapshot]) => {
      if (snapshot.isFinal) return overFinalRows(input, window, snapshot);
      return snapshot.uncertainty?.isRowSample === false
        ? overEstimates(input, window, snapshot)
        : overSampledRows(input, window, snapshot, groups);
    }),
  );
}
