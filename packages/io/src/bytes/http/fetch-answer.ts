import { onAbort } from '../waiting.js';
import { DeadEnd, Setback } from './failures.js';
import type { Answer } from './transport.js';

export type HeaderValues = Readonly<Record<string, string>>;

// The browser sets two of these itself, and If-Match would cost a preflight that many servers refuse.
const LEFT_OUT = ['user-agent', 'accept-encoding', 'if-match'];
// A browser drops Authorization when a redirect leaves the origin, but passes on any other secret.
const SAFE_TO_REDIRECT = ['accept', 'range', 'authorization'];

/** A browser does not say why a request failed. */
function noAnswer(href: string, names: readonly string[]): Setback {
  const policy = "connect-src in the page's Content-Security-Policy";
  if (new URL(href).origin === location.origin)
    return new Setback(`the server cannot be reached, or ${policy} forbids it`);
  const own = names.filter((name) => name !== 'accept' && name !== 'range');
  const preflight = own.length > 0 ? ` and a preflight that allows range, ${own.join(', ')}` : '';
  return new Setback(
    `the server cannot be reached, or does not allow ${location.origin} by CORS ` +
      `(Access-Control-Allow-Origin${preflight}), or ${policy} forbids it`,
  );
}

/** One request, without the headers that are empty. It fails if the server is silent for `timeoutMs`. */
export async function fetchAnswer(
  method: string,
  href: string,
  headers: HeaderValues,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Answer> {
  const sent = Object.entries(headers).filter(
    ([name, value]) => value !== '' && !LEFT_OUT.includes(name),
  );
  const names = sent.map(([name]) => name);
  const abort = new AbortController();
  const stopListening = onAbort(signal, () => abort.abort(signal?.reason));
  let timer: ReturnType<typeof setTimeout> | undefined;
  const hear = (): void => {
    clearTimeout(timer);
    const giveUp = (): void =>
      abort.abort(new Setback(`the server was silent for ${timeoutMs} ms`));
    timer = setTimeout(giveUp, timeoutMs);
  };
  let isRead = false;
  const close = (): void => {
    clearTimeout(timer);
    stopListening();
    if (!isRead) abort.abort();
  };

  hear();
  const response = await fetch(href, {
    method,
    headers: sent,
    signal: abort.signal,
    // A cache lets the ranges of one URL through one at a time, and may hold an older version.
    cache: 'no-store',
    redirect: names.every((name) => SAFE_TO_REDIRECT.includes(name)) ? 'follow' : 'manual',
  }).catch(() => {
    const reason: unknown = abort.signal.reason ?? noAnswer(href, names);
    close();
    throw reason;
  });
  if (response.type === 'opaqueredirect') {
    close();
    throw new DeadEnd('it redirects, and a browser would pass on the headers. Give the final URL');
  }
  hear();

  async function* body(): AsyncGenerator<Uint8Array> {
    const reader = response.body?.getReader();
    while (reader) {
      const { done, value } = await reader.read().catch(() => {
        throw abort.signal.reason ?? new Setback('the connection was cut');
      });
      if (done) break;
      hear();
      yield value;
    }
    isRead = true;
  }
  const { status } = response;
  return {
    status,
    // A whole body comes unpacked.
    header: (name) =>
      name === 'content-encoding' && status !== 206
        ? undefined
        : (response.headers.get(name) ?? undefined),
    body: body(),
    close,
  };
}
