import { EXACT } from '../codegen/expression-loop.js';
import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import { derivedStage } from './derived-stage.js';
import type { Lowering } from './flow.js';
import type { RunOptions } from './options.js';
import { scanStage } from './scan-stage.js';
import { appendingSink, type Stage } from './stage.js';

/** Turns a plan into stages, for one subscription. */
export function lowerPlan(plan: Plan, options: RunOptions): Stage {
  const runId = Math.random().toString(36).slice(2);
  const lowering: Lowering = {
    lower: (node) => kindOf(node).lower(node, lowering),
    drain: (flow, createSink) =>
      'table' in flow.head
        ? scanStage(flow.head, flow.steps, createSink(EXACT), { ...options, runId })
        : derivedStage(flow.head, flow, createSink),
  };
  const flow = lowering.lower(plan);
  const isComplete = flow.steps.length === 0 && !('table' in flow.head);
  return isComplete ? (flow.head as Stage) : lowering.drain(flow, appendingSink);
}
