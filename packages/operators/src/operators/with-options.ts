import { edfOf, queryOf, type RowOperator } from '../runtime/edf.js';
import type { RunOptions } from '../runtime/options.js';
import { captured } from './captured.js';

/**
 * Sets how the whole query runs, wherever it stands among our operators. It does not reach past an
 * RxJS operator. Where two set the same option, the one further downstream wins.
 *
 * @example query.pipe(withOptions({ seed: 7, pace: 100 }))
 */
export function withOptions(options: RunOptions): RowOperator {
  const given = captured(options);
  return (source) =>
    edfOf({
      kind: 'operation',
      inputs: [queryOf(source)],
      options: given,
      plan: ([input]) => input,
    });
}
