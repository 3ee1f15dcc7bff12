import type { Schema, Shape } from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import type { ScanNode } from '../plan/scan-node.js';
import type { AnyStep } from '../steps/run-steps.js';
import type { SinkFactory, Stage } from './stage.js';

/** Rows from a scan or a stage, and the steps that are fused onto them so far. */
export interface Flow extends Shape {
  readonly head: ScanNode | Stage;
  readonly steps: readonly AnyStep[];
}

/** What a node may ask for while it is turned into running code. */
export interface Lowering {
  readonly lower: (plan: Plan) => Flow;
  /** Ends a flow in a sink. */
  readonly drain: (flow: Flow, createSink: SinkFactory) => Stage;
}

export function flowFrom({ schema, isAppendOnly }: Shape, head: Stage): Flow {
  return { head, steps: [], schema, isAppendOnly };
}

export function withStep(flow: Flow, step: AnyStep, schema: Schema): Flow {
  return { ...flow, steps: [...flow.steps, step], schema };
}
