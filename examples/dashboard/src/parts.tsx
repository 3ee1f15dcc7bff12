import type { EdfStatus } from 'ballpark/react';
import type { ReactNode } from 'react';
import { show, type Cell } from './cells.js';

export function Value({ cell, format }: { cell: Cell; format?: Intl.NumberFormat }): ReactNode {
  const { text, margin } = show(cell, format);
  return (
    <span className={cell.isExact ? 'exact' : 'estimate'}>
      {text}
      {margin && <small> {margin}</small>}
    </span>
  );
}

export function Failure({ error }: { error: unknown }): ReactNode {
  return <pre role="alert">{error instanceof Error ? error.message : String(error)}</pre>;
}

const STATUS: Record<EdfStatus, string> = {
  running: 'Estimating',
  stopped: 'Stopped: an estimate',
  final: 'Exact',
  failed: 'Failed',
};

export function Progress({ status, share }: { status: EdfStatus; share: number }): ReactNode {
  return (
    <div className={`progress ${status}`}>
      <strong role="status">{STATUS[status]}</strong>
      <span>{Math.floor(100 * share)}% read</span>
      <progress aria-label="Share of the input read" value={share} />
    </div>
  );
}

/** A stop button that keeps the keyboard's focus when the run ends, as a disabled one would not. */
export function Stop({ status, stop }: { status: EdfStatus; stop(): void }): ReactNode {
  const isRunning = status === 'running';
  return (
    <button type="button" aria-disabled={!isRunning} onClick={isRunning ? stop : undefined}>
      Stop
    </button>
  );
}
