import { firstValueFrom, map } from 'rxjs';
import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import { queryOf, type Edf } from '../runtime/edf.js';
import { planQuery } from '../runtime/run.js';

function linesOf(node: Plan): string[] {
  const line = `${kindOf(node).describe(node)} (${node.isAppendOnly ? 'streams' : 'revises'})`;
  return [line, ...node.inputs.flatMap(linesOf).map((inner) => `  ${inner}`)];
}

/**
 * The optimized plan as text, with the last step first. It reads the files' footers and no rows,
 * except that an input behind an RxJS operator runs until its first state.
 *
 * @example console.log(await explain(query));
 */
export function explain<Row>(edf: Edf<Row>): Promise<string> {
  const texts = planQuery(queryOf(edf)).pipe(map((plan) => linesOf(plan).join('\n')));
  return firstValueFrom(texts, { defaultValue: 'an Observable that gave no state' });
}
