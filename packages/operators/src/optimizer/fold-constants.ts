import { BOOLEAN, perCall, type Bound } from '@ballpark/core';
import { foldConstant } from '../binding/bind.js';
import { connect, literalNode } from '../binding/nodes.js';
import { filterNode } from '../plan/filter-node.js';
import type { Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';

function isBoolean(expr: Bound, value: boolean): boolean {
  return expr.kind === 'literal' && expr.value === Number(value);
}

/** The same object if nothing in it changes. */
const folded: (expr: Bound) => Bound = perCall((expr) => {
  if (expr.kind !== 'call') return expr;
  const args = expr.args.map(folded);
  if (expr.name === 'and' || expr.name === 'or') {
    const deciding = expr.name === 'or';
    if (args.some((arg) => isBoolean(arg, deciding))) return literalNode(Number(deciding), BOOLEAN);
    const rest = args.filter((arg) => !isBoolean(arg, !deciding));
    if (rest.length < args.length) return folded(connect(expr.name, rest));
  }
  return foldConstant(args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args });
});

/** Binding computes what is constant as written. This computes what other rules have made so. */
export function foldConstants(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind === 'filter') {
    const predicate = folded(node.predicate);
    if (isBoolean(predicate, true)) return input;
    return predicate === node.predicate ? undefined : filterNode(input, predicate);
  }
  if (node.kind !== 'project' || node.outputs.every(({ expr }) => folded(expr) === expr))
    return undefined;
  return projectNode(
    input,
    node.outputs.map(({ name, expr }) => ({ name, expr: folded(expr) })),
  );
}
