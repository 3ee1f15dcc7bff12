import { columnNode } from '../binding/nodes.js';
import { kindOf } from '../plan/kinds.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';

// These pass on every column that they are given, and would hold or send those that are spent.
const KEEPS_ROWS: readonly Plan['kind'][] = ['sort', 'limit'];

function narrowed(plan: Plan, needed: readonly string[]): Plan {
  const fields = plan.schema.filter(({ name }) => needed.includes(name));
  if (fields.length === plan.schema.length) return plan;
  return projectNode(
    plan,
    fields.map((field) => ({ name: field.name, expr: columnNode(field) })),
  );
}

/** Drops every column that the answer does not need, so that it is never read or computed. */
export function pruneColumns(plan: Plan, needed: readonly string[] = namesOf(plan.schema)): Plan {
  const kind = kindOf(plan);
  const { node, needs } = kind.prune(plan, needed);
  const inputs = node.inputs.map((input, i) => {
    const pruned = pruneColumns(input, needs[i]);
    return KEEPS_ROWS.includes(node.kind) ? narrowed(pruned, needs[i]) : pruned;
  });
  return kind.rebuild(node, inputs);
}
