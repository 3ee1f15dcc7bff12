import { rowRange, type Batch, type Frame, type Step } from '@ballpark/core';
import { EXACT, type Evaluation } from '../codegen/expression-loop.js';
import { filter, type FilterStep } from './filter.js';
import { partialAggregate, type PartialAggregateStep } from './partial-aggregate.js';
import { project, type ProjectStep } from './project.js';
import { sort, type SortStep } from './sort.js';

export interface HeadStep {
  readonly kind: 'head';
  readonly count: number;
}

function head(frame: Frame, { count }: HeadStep): Frame {
  return frame.length <= count ? frame : frame.take(rowRange(0, count));
}

export type AnyStep = FilterStep | ProjectStep | PartialAggregateStep | SortStep | HeadStep;

type Runner<Given> = (frame: Frame, step: Given, evaluation: Evaluation) => Frame;

const RUNNERS: { readonly [S in AnyStep as S['kind']]: Runner<S> } = {
  filter,
  project,
  partialAggregate,
  sort,
  head,
};

/** Runs steps over one partition's rows, on whichever thread calls it. */
export function runSteps(input: Frame, steps: readonly Step[], evaluation = EXACT): Batch {
  const run = (frame: Frame, step: Step): Frame =>
    (RUNNERS[step.kind as AnyStep['kind']] as Runner<Step>)(frame, step, evaluation);
  return steps.reduce(run, input).toBatch();
}
