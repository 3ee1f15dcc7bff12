import { firstValueFrom, map } from 'rxjs';
import { describeName } from '@ballpark/core';
import { kindOf } from '../plan/kinds.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { isUnchanged } from '../plan/project-node.js';
import { queryOf, type Edf } from '../runtime/edf.js';
import { planQuery } from '../runtime/plans.js';

function notesOn(node: Plan): string {
  const list = (label: string, names: readonly string[] = []): string[] =>
    names.length > 0 ? [`${label} ${names.map(describeName).join(', ')}`] : [];
  const { schema, primaryKey } = node;
  const clustered = schema.filter(
    (field) => field.clustering?.()?.isFine || field.clustering?.()?.isDeclared,
  );
  return [
    kindOf(node).behaviour(node),
    ...list('key', primaryKey),
    ...list('clustered by', namesOf(clustered)),
    ...list('estimates', namesOf(schema.filter(({ role }) => role === 'estimate'))),
  ].join('; ');
}

function textOf(root: Plan): string {
  const sharedNumbers = new Map<object, number>();
  const linesOf = (node: Plan): string[] => {
    // A step that only drops columns says nothing that the scan's list does not.
    if (node !== root && node.kind === 'project' && node.outputs.every(isUnchanged))
      return linesOf(node.inputs[0]);
    let title = kindOf(node).describe(node);
    if (node.kind === 'shared') {
      if (sharedNumbers.has(node.token))
        return [`shared #${sharedNumbers.get(node.token)}, as above`];
      title = `shared #${sharedNumbers.set(node.token, sharedNumbers.size + 1).size}`;
    }
    const inputs = node.kind === 'states' && node.stopped ? [node.stopped.plan] : node.inputs;
    return [`${title} (${notesOn(node)})`, ...inputs.flatMap(linesOf).map((inner) => `  ${inner}`)];
  };
  return linesOf(root).join('\n');
}

/**
 * The optimized plan as text, with the last step first, and for each step whether it streams, revises
 * or blocks. It reads the files' footers and no rows, except to check a declared clustering, and
 * that an input behind an RxJS operator runs until its first state.
 *
 * @example console.log(await explain(query));
 */
export function explain<Row>(edf: Edf<Row>): Promise<string> {
  const texts = planQuery(queryOf(edf)).pipe(map(textOf));
  return firstValueFrom(texts, { defaultValue: 'an Observable that gave no state' });
}
