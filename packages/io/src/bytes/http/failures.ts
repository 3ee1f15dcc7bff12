import { BallparkError, quote, type ErrorCode } from '@ballpark/core';
import { fileChanged } from '../byte-source.js';
import type { Endpoint, Target } from './endpoint.js';

// Nothing that a server or a socket says is passed on, as text or as a cause: it may repeat a secret.

/** A failure that may not happen again. Its message is a phrase, such as "the body was cut short". */
export class Setback extends Error {
  constructor(
    message: string,
    /** How long the server asked us to wait. */
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** A failure that trying again would not mend. Its message is a phrase as well. */
export class DeadEnd extends Error {}

export function cannotRead({ name }: Endpoint, code: ErrorCode, reason: string): BallparkError {
  return new BallparkError(code, `Cannot read ${quote(name)}: ${reason}.`);
}

/** Retry-After is a number of seconds or a date. */
function waitOf(retryAfter = ''): number {
  const ms = /^[\d.]+$/.test(retryAfter)
    ? 1000 * Number(retryAfter)
    : Date.parse(retryAfter) - Date.now();
  return ms > 0 ? ms : 0;
}

function hintOnAccess({ href, headers, version }: Endpoint, { isTrusted }: Target): string {
  if (!isTrusted && Object.keys(headers).length > 0)
    return 'It was redirected to another origin, and credentials are not sent there';
  if (version) return 'It could be read at first, so the URL or the credentials may have expired';
  if ('authorization' in headers) return 'Check the credentials';
  return href.includes('?')
    ? 'If the URL is presigned, it may have expired or been cut short'
    : 'It may need an Authorization header, or a presigned URL';
}

export function mayPass(status: number): boolean {
  return [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
}

export function failureOf(
  endpoint: Endpoint,
  target: Target,
  status: number,
  retryAfter: string | undefined,
): Error {
  const answer = `the server answered with HTTP ${status}`;
  if (mayPass(status)) return new Setback(answer, waitOf(retryAfter));
  if (endpoint.version && [404, 410, 412].includes(status)) return fileChanged(endpoint);
  if (status === 404 || status === 410) {
    const message = `There is no file ${quote(endpoint.name)}: ${answer}.`;
    const hint = endpoint.name.includes('*') ? ' A URL cannot be a glob, so list the files.' : '';
    return new BallparkError('FILE_NOT_FOUND', message + hint);
  }
  const isDenied = status === 401 || status === 403;
  const reason = isDenied
    ? `access was denied (HTTP ${status}). ${hintOnAccess(endpoint, target)}`
    : answer;
  return cannotRead(endpoint, 'FILE_UNREADABLE', reason);
}
