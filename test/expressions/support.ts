import { lastValueFrom, toArray } from 'rxjs';
import { finalState, inlineScheduler, select, withOptions } from 'ballpark';
import type { AnyRow, BallparkError, Edf, Expr, State } from 'ballpark';

export async function rowsOf<Row>(edf: Edf<Row>): Promise<readonly Row[]> {
  return (await finalState(edf.pipe(withOptions({ scheduler: inlineScheduler })))).rows();
}

export async function valuesOf(source: Edf, value: Expr): Promise<unknown[]> {
  return (await rowsOf(source.pipe(select({ value })))).map((row) => row.value);
}

/** A state for each partition, in file order. */
export function statesOf(edf: Edf, partitionRows: number): Promise<State<AnyRow>[]> {
  const options = { scheduler: inlineScheduler, order: 'file', pace: 0, partitionRows } as const;
  return lastValueFrom(edf.pipe(withOptions(options), toArray()));
}

/** The code and the message of the error that the work must end with. */
export function failureOf(work: Promise<unknown>): Promise<string> {
  return work.then(
    () => 'no error',
    (error: BallparkError) => `${error.code}: ${error.message}`,
  );
}
