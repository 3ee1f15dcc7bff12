import { aggregate, col, where, type Edf } from 'ballpark';
import { useEdf } from 'ballpark/react';
import type { ReactNode } from 'react';

interface Props {
  readonly flights: Edf<{ origin: string; delay: number }>;
  readonly origin: string;
}

/** The mean delay at an airport: a range while it is an estimate, and then the exact value. */
export function MeanDelay({ flights, origin }: Props): ReactNode {
  const { state, status, error, stop } = useEdf(
    () => flights.pipe(where(col('origin').eq(origin)), aggregate({ delay: col('delay').avg() })),
    [flights, origin],
  );
  if (status === 'failed') return <p role="alert">{String(error)}</p>;
  if (state?.isFinal) return <p>{state.rows()[0].delay?.toFixed(1)} min</p>;
  const range = state?.intervals()[0].delay?.map((bound) => bound.toFixed(1));
  return (
    <p>
      {range ? `About ${range.join(' to ')} min` : 'Reading…'}
      {status === 'running' && <button onClick={stop}>Stop</button>}
    </p>
  );
}
