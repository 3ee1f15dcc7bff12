import { perCall, sizeOf, type Bound } from '@ballpark/core';
import { expressionsOf, type Plan } from '@ballpark/operators';
import { checkLimit } from './limits.js';

const depthOf: (expr: Bound) => number = perCall((expr) =>
  expr.kind === 'call' ? 1 + expr.args.reduce((most, arg) => Math.max(most, depthOf(arg)), 0) : 0,
);

/** Short SQL can make a large expression, as when each alias uses the one before it twice. */
export function checkedSize(expr: Bound): Bound {
  checkLimit('expressionTerms', sizeOf(expr));
  checkLimit('expressionDepth', depthOf(expr));
  return expr;
}

/** Measures a statement's plan as it grows, so that one that is too large is never finished. */
export class Budget {
  readonly #depths = new Map<Plan, number>();
  #steps = 0;
  #joins = 0;
  #openLevels = 0;
  #tableColumns = 0;
  #terms = 0;

  /** What the tables are made of is not the statement's doing. */
  constructor(tables: Iterable<Plan>) {
    for (const table of tables) {
      this.#depths.set(table, 0);
      this.#tableColumns += table.schema.length;
    }
  }

  /** Counts the steps of a plan that are new. */
  admit(plan: Plan): Plan {
    this.#depthOf(plan, 0);
    return plan;
  }

  admitted<Planned extends { readonly plan: Plan }>(planned: Planned): Planned {
    this.admit(planned.plan);
    return planned;
  }

  /** Plans an expression or a query. An alias or a CTE is planned within its first use. */
  deeper<Result>(work: () => Result, levels = 1): Result {
    try {
      checkLimit('writtenOut', (this.#openLevels += levels));
      return work();
    } finally {
      this.#openLevels -= levels;
    }
  }

  #spend(terms: number): void {
    checkLimit('terms', (this.#terms += terms));
  }

  #depthOf(plan: Plan, above: number): number {
    let depth = this.#depths.get(plan);
    if (depth === undefined) {
      checkLimit('planDepth', above);
      checkLimit('steps', ++this.#steps);
      if (plan.kind === 'join') checkLimit('joins', ++this.#joins);
      checkLimit('columns', plan.schema.length - this.#tableColumns);
      this.#spend(plan.schema.length);
      for (const expr of expressionsOf(plan)) this.#spend(sizeOf(checkedSize(expr)) - 1);
      const below = plan.inputs.map((input) => this.#depthOf(input, above + 1));
      this.#depths.set(plan, (depth = 1 + Math.max(0, ...below)));
    }
    checkLimit('planDepth', above + depth);
    return depth;
  }
}
