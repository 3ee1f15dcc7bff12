import { lastValueFrom, toArray, type Observable } from 'rxjs';
import { finalState, type Edf, type State } from 'ballpark';

export function statesOf<Row>(edf: Edf<Row>): Promise<State<Row>[]> {
  return lastValueFrom(edf.pipe(toArray()));
}

export async function finalRows<Row>(edf: Edf<Row>): Promise<Row[]> {
  return (await finalState(edf)).rows();
}

/** What arrives on the error channel. It rejects if the Observable completes, or throws instead. */
export function errorOf(source: Observable<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    source.subscribe({ error: resolve, complete: () => reject(new Error('It did not fail.')) });
  });
}

/** A state as plain data. Comparing states themselves would leave out their rows. */
export function summaryOf<Row>(state: State<Row>) {
  const { version, progress, isFinal } = state;
  return { version, progress, isFinal, rows: state.rows() };
}

/** Lets the event loop turn, to show that something does not go on. */
export async function turns(count = 20): Promise<void> {
  for (let i = 0; i < count; i++) await new Promise((resolve) => setImmediate(resolve));
}
