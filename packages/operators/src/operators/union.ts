import { BallparkError, findField, forLackOf, quote, suggest } from '@ballpark/core';
import { unify } from '../binding/coerce.js';
import { columnNode } from '../binding/nodes.js';
import { restsOnEvents } from '../plan/arrival.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';
import { unionNode } from '../plan/union-node.js';
import { edfOf, queryOf, type Edf } from '../runtime/edf.js';

/**
 * Adds the rows of other edfs, and keeps duplicates. Columns are matched by name.
 *
 * @example thisYear.pipe(union(lastYear))
 * @see {@link selectDistinct} to drop the duplicates.
 */
export function union<const Others extends readonly Edf<object>[]>(
  ...others: Others
): <Row>(source: Edf<Row>) => Edf<Row | (Others[number] extends Edf<infer Other> ? Other : never)> {
  return (source) =>
    edfOf({ kind: 'operation', inputs: [source, ...others].map(queryOf), plan: planUnion });
}

function checkSameNames(inputs: readonly Plan[]): void {
  const names = new Set(inputs.flatMap(({ schema }) => namesOf(schema)));
  inputs.forEach(({ schema }, i) => {
    const missing = [...names].find((name) => !namesOf(schema).includes(name));
    if (missing === undefined) return;
    const error = new BallparkError(
      'SCHEMA_MISMATCH',
      `Input ${i + 1} of union() has no column ${quote(missing)}.${suggest(missing, namesOf(schema))} ` +
        'Give all inputs the same columns with select() or derive().',
    );
    throw forLackOf(missing, error);
  });
}

function planUnion(given: readonly Plan[]): Plan {
  // An empty array has no known columns, and adds nothing.
  const inputs = given.filter((input) => input.schema.length > 0 || restsOnEvents(input));
  if (inputs.length < 2) return inputs[0] ?? given[0];
  checkSameNames(inputs);
  const names = namesOf(inputs[0].schema);
  const columns = names.map((name) =>
    unify(
      'union()',
      inputs.map(({ schema }) => columnNode(findField(schema, name))),
    ),
  );
  return unionNode(
    inputs.map((input, i) =>
      projectNode(
        input,
        names.map((name, c) => ({ name, expr: columns[c][i] })),
      ),
    ),
  );
}
