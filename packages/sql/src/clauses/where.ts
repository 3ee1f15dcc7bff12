import type { Node } from 'libpg-query';
import { connect, filterNode, type Plan } from '@ballpark/operators';
import { bindCondition } from '../expressions/bind.js';
import { withAttachments, type Scope } from '../scope.js';
import { bindSemiJoin } from '../subqueries/semi-joins.js';
import { conditionsOf, hasSubquery } from '../syntax/tree.js';

export type Step = (plan: Plan) => Plan;

/** Binds WHERE or HAVING at once, and gives the step that applies it to a plan. */
export function bindFilter(condition: Node | undefined, scope: Scope, clause: string): Step {
  const keeping = (nodes: readonly Node[]): Step => {
    const predicate = connect(
      'and',
      nodes.map((node) => bindCondition(node, scope, clause)),
    );
    return (plan) => filterNode(plan, predicate);
  };
  const withItsAttachments = (step: Step): Step => {
    const own = { ...scope, attachments: scope.attachments.splice(0) };
    return (plan) => step(withAttachments(plan, own));
  };

  // Plain conditions go first, so that a subquery is asked about fewer rows.
  const all = condition && scope.groupKey?.(condition) ? [condition] : conditionsOf(condition);
  const plain = all.filter((node) => !hasSubquery(node));
  const steps = [
    ...(plain.length > 0 ? [withItsAttachments(keeping(plain))] : []),
    ...all
      .filter(hasSubquery)
      .map((node) => withItsAttachments(bindSemiJoin(node, scope) ?? keeping([node]))),
  ];
  return (plan) => steps.reduce((rows, step) => scope.statement.budget.admit(step(rows)), plan);
}
