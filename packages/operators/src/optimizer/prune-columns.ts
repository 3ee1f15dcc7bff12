import { kindOf } from '../plan/kinds.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode, unchanged } from '../plan/project-node.js';

function narrowed(plan: Plan, needed: readonly string[]): Plan {
  const fields = plan.schema.filter(({ name }) => needed.includes(name));
  return fields.length === plan.schema.length ? plan : projectNode(plan, fields.map(unchanged));
}

/** Drops every column that the answer does not need, so that it is never read or computed. */
export function pruneColumns(root: Plan): Plan {
  // A shared plan must serve all of its users, so the pass repeats until their needs are all known.
  const sharedNeeds = new Map<object, Set<string>>();
  let pruned = new Map<object, Plan>();
  let hasLearned: boolean;

  const prune = (plan: Plan, needed: readonly string[]): Plan => {
    const kind = kindOf(plan);
    const { node, needs } = kind.prune(plan, needed);
    const inputs = node.inputs.map((input, i) => {
      const smaller =
        input.kind === 'shared'
          ? pruneShared(input, input.token, needs[i])
          : prune(input, needs[i]);
      return kind.keepsColumns ? narrowed(smaller, needs[i]) : smaller;
    });
    return kind.rebuild(node, inputs);
  };

  const pruneShared = (plan: Plan, token: object, needed: readonly string[]): Plan => {
    const all = new Set([...(sharedNeeds.get(token) ?? []), ...needed]);
    if (all.size > (sharedNeeds.get(token)?.size ?? -1)) {
      if (pruned.delete(token)) hasLearned = true;
      sharedNeeds.set(token, all);
    }
    const result = pruned.get(token) ?? prune(plan, [...all]);
    pruned.set(token, result);
    return result;
  };

  for (;;) {
    [pruned, hasLearned] = [new Map(), false];
    const result = prune(root, namesOf(root.schema));
    if (!hasLearned) return result;
  }
}
