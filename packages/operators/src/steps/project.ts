import { Frame, LazyColumn, type Bound, type NamedBound } from '@ballpark/core';
import { evaluateLazily, type Evaluation } from '../codegen/expression-loop.js';

export interface ProjectStep {
  readonly kind: 'project';
  readonly outputs: readonly NamedBound[];
}

/** An output is computed when a later step asks for it, and only for the rows that it asks for. */
export function project(frame: Frame, step: ProjectStep, evaluation: Evaluation): Frame {
  const lazy = (expr: Bound): LazyColumn =>
    expr.kind === 'column'
      ? frame.lazy(expr.name)
      : new LazyColumn((rows) => evaluateLazily(rows ? frame.take(rows) : frame, expr, evaluation));
  const { variant } = frame;
  return new Frame(
    frame.length,
    new Map(step.outputs.map(({ name, expr }) => [name, lazy(expr)])),
    variant && ((other, rows) => project(variant(other, rows), step, { isProvisional: true })),
  );
}
