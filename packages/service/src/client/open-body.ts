import { BallparkError, describeValue, invalidArgument, quote } from '@ballpark/core';
import { CONTENT_TYPE } from '../wire/events.js';

export type EdfLocation = string | URL | Request | Response;

/** By its members, since frameworks bring classes of their own. */
function isResponse(location: EdfLocation): location is Response {
  return typeof location === 'object' && 'status' in location;
}

function urlOf(location: EdfLocation): string {
  const url = location instanceof URL ? location.href : ((location as Request)?.url ?? location);
  if (typeof url === 'string') return url;
  throw invalidArgument(
    `fetchEdf() takes a URL, a Request or a Response, not ${describeValue(location)}.`,
  );
}

/** For messages, without the credentials and the query, which may be secret. */
export function nameOf(location: EdfLocation): string {
  const url = urlOf(location);
  return url ? quote(url.replace(/\/\/[^/]*@/, '//').replace(/[?#].*/s, '')) : 'the response';
}

export function signalOf(location: EdfLocation, init: RequestInit): AbortSignal | undefined {
  if (typeof init !== 'object' || init === null)
    throw invalidArgument(`fetchEdf() takes options as for fetch, not ${describeValue(init)}.`);
  const signal = init.signal ?? (location as Partial<Request>).signal ?? undefined;
  if (signal === undefined || typeof signal.addEventListener === 'function') return signal;
  throw invalidArgument(`signal must be an AbortSignal, not ${describeValue(signal)}.`);
}

function requestFor(location: string | URL | Request, init: RequestInit): Request {
  try {
    const isPlace = typeof location === 'string' || location instanceof URL;
    const request = new Request(isPlace ? location : location.clone(), init);
    if (!request.headers.has('Accept')) request.headers.set('Accept', CONTENT_TYPE);
    return request;
  } catch (cause) {
    const message = `No request can be made for ${nameOf(location)}: check the URL and the options.`;
    throw new BallparkError('INVALID_ARGUMENT', message, { cause });
  }
}

function problemWith(response: Response, name: string): BallparkError | undefined {
  if (!response.ok)
    return new BallparkError('NETWORK_FAILED', `Got status ${response.status} from ${name}.`);
  const type = response.headers.get('Content-Type') ?? '';
  if (response.body && type.toLowerCase().startsWith(CONTENT_TYPE)) return undefined;
  const found = response.body ? `the content type ${quote(type)}` : 'no body';
  return new BallparkError('INVALID_FILE', `Expected events from ${name}, but got ${found}.`);
}

export async function openBody(
  location: EdfLocation,
  init: RequestInit,
  signal: AbortSignal,
): Promise<ReadableStreamDefaultReader<Uint8Array>> {
  const response = isResponse(location)
    ? location
    : await fetch(requestFor(location, { ...init, signal: null }), { signal });
  if (response.bodyUsed || response.body?.locked) {
    throw invalidArgument(
      'A Response can be read only once. Give fetchEdf() a URL, or share() the edf.',
    );
  }
  const problem = problemWith(response, nameOf(location));
  if (response.body && !problem) return response.body.getReader();
  response.body?.cancel().catch(() => {});
  throw problem;
}
