import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';

/** Gives a better node with the same answer, or nothing where it does not apply. */
export type Rule = (node: Plan) => Plan | undefined;

export function withInputs(node: Plan, inputs: readonly Plan[]): Plan {
  const isSame = inputs.every((input, i) => input === node.inputs[i]);
  return isSame ? node : kindOf(node).rebuild(node, inputs);
}

/** Applies rules from the leaves up, until none applies anywhere. It remembers the plans that it has seen. */
export function rewriter(rules: readonly Rule[]): (plan: Plan) => Plan {
  const results = new WeakMap<Plan, Plan>();
  const improve = (original: Plan): Plan => {
    const node = withInputs(original, original.inputs.map(visit));
    for (const rule of rules) {
      const better = rule(node);
      if (better) return visit(better);
    }
    return node;
  };
  const visit = (original: Plan): Plan => {
    const result = results.get(original) ?? improve(original);
    results.set(original, result).set(result, result);
    return result;
  };
  return visit;
}
