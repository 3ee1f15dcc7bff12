import { isObservable } from 'rxjs';
import { checkOptionNames, describeValue, invalidArgument } from '@ballpark/core';
import { CONTENT_TYPE } from '../wire/events.js';

export interface SendOptions {
  /** The confidences for which a client can ask `intervals()`. The default is `[0.95]`. */
  readonly confidences?: readonly number[] | undefined;
  /** The longest silence before a comment is sent, so that proxies keep the connection. */
  readonly heartbeatMs?: number | undefined;
  /** Sends the messages of your own exceptions and of internal faults too. */
  readonly exposeErrors?: boolean | undefined;
  /** Stops the work and cuts the stream, which the client sees as an error. */
  readonly signal?: AbortSignal | undefined;
}

export interface Settings {
  readonly confidences: readonly number[];
  readonly heartbeatMs: number;
  readonly exposeErrors: boolean;
  readonly signal: AbortSignal | undefined;
}

export const HEADERS: Readonly<Record<string, string>> = {
  'Content-Type': `${CONTENT_TYPE}; charset=utf-8`,
  // Compression holds bytes back, and `no-transform` turns it off. The next line is for nginx.
  'Cache-Control': 'no-cache, no-store, no-transform',
  'X-Accel-Buffering': 'no',
};

const isConfidence = (value: unknown): boolean =>
  typeof value === 'number' && value > 0 && value < 1;

export function settingsOf(owner: string, edf: unknown, options: SendOptions): Settings {
  if (!isObservable(edf))
    throw invalidArgument(`${owner} takes an edf first, not ${describeValue(edf)}.`);
  checkOptionNames(owner, options, ['confidences', 'heartbeatMs', 'exposeErrors', 'signal']);
  const { confidences = [0.95], heartbeatMs = 15_000, exposeErrors = false, signal } = options;
  const demand = (isMet: boolean, name: keyof SendOptions, wanted: string): void => {
    if (isMet) return;
    throw invalidArgument(`${name} must be ${wanted}, not ${describeValue(options[name])}.`);
  };
  demand(
    Array.isArray(confidences) && confidences.every(isConfidence),
    'confidences',
    'a list of numbers between 0 and 1',
  );
  demand(typeof heartbeatMs === 'number' && heartbeatMs > 0, 'heartbeatMs', 'a positive number');
  demand(typeof exposeErrors === 'boolean', 'exposeErrors', 'a boolean');
  demand(signal === undefined || signal instanceof AbortSignal, 'signal', 'an AbortSignal');
  return { confidences: [...new Set(confidences)], heartbeatMs, exposeErrors, signal };
}
