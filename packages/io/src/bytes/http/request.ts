import { inTurn, pause } from '../waiting.js';
import { isHttpUrl, parseUrl, type Endpoint, type Target } from './endpoint.js';
import { cannotRead, DeadEnd, failureOf, mayPass, Setback } from './failures.js';
import { send, type Answer } from './transport.js';

export interface Exchange<Result> {
  /** Asked for with each attempt. */
  headers(): Readonly<Record<string, string>>;
  /** Given an answer with a body, or one that turns down a range. It may throw a `Setback`. */
  receive(answer: Answer): Promise<Result>;
  /** Whether the failed attempt got so far that those before it should be forgiven. */
  hasAdvanced?(): boolean;
}

const MOST_REDIRECTS = 10;
const FIRST_WAIT_MS = 200;
const LONGEST_BACK_OFF_MS = 10_000;
const LONGEST_ASKED_WAIT_MS = 60_000;

const REDIRECTS = [301, 302, 303, 307, 308];
const WITH_BODY = [200, 203, 204];
const ONLY_FOR_RANGES = [206, 400, 416, 501];

export function isWhole({ status }: Answer): boolean {
  return WITH_BODY.includes(status);
}

function redirected(from: Target, location: string): Target {
  // A header arrives as one character for each byte, and some servers leave UTF-8 unescaped in it.
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const url = parseUrl(escaped, from.href);
  if (!url || !isHttpUrl(url.href)) throw new DeadEnd('it redirects to no HTTP(S) URL');
  const { origin, pathname, search } = url;
  const isTrusted = from.isTrusted && origin === new URL(from.href).origin;
  return { href: origin + pathname + search, isTrusted };
}

async function attempt<Result>(
  endpoint: Endpoint,
  exchange: Exchange<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  const start: Target = { href: endpoint.href, isTrusted: true };
  const { shortcut } = endpoint;
  let target = shortcut ?? start;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    endpoint.checkTarget?.(target.href);
    const headers: Record<string, string> = {
      'user-agent': 'ballpark',
      accept: '*/*',
      ...(target.isTrusted && endpoint.headers),
      'accept-encoding': 'identity',
      ...exchange.headers(),
    };
    const answer = await send(target.href, headers, endpoint.timeoutMs, signal);
    try {
      const { status } = answer;
      const location = answer.header('location');
      if (REDIRECTS.includes(status) && location) target = redirected(target, location);
      // What a redirect leads to is often signed for a few minutes only.
      else if (target === shortcut && status >= 400 && !mayPass(status)) target = start;
      else if (isWhole(answer) || (headers.range && ONLY_FOR_RANGES.includes(status))) {
        endpoint.shortcut = target === start ? undefined : target;
        return await exchange.receive(answer);
      } else throw failureOf(endpoint, target, status, answer.header('retry-after'));
    } finally {
      answer.close();
    }
  }
  throw new DeadEnd(`it redirects more than ${MOST_REDIRECTS} times`);
}

/** How long to wait after the given number of failures in a row. Throws if it is time to give up. */
function waitAfter(error: unknown, failures: number, endpoint: Endpoint): number {
  if (error instanceof DeadEnd) throw cannotRead(endpoint, 'NETWORK_FAILED', error.message);
  if (!(error instanceof Setback)) throw error;
  const giveUp = (more: string): Error =>
    cannotRead(endpoint, 'NETWORK_FAILED', error.message + more);
  if (error.waitMs > LONGEST_ASKED_WAIT_MS)
    throw giveUp(`, and asked for a wait of ${Math.ceil(error.waitMs / 1000)} s`);
  if (failures > endpoint.retries) throw giveUp(failures > 1 ? `, after ${failures} attempts` : '');
  const backOff = Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_BACK_OFF_MS);
  // At random, so that requests which failed together do not come back together.
  return error.waitMs + backOff * (0.5 + Math.random() / 2);
}

/** A GET with redirects and retries. It keeps its turn while it waits, which spares a busy server. */
export function request<Result>(
  endpoint: Endpoint,
  exchange: Exchange<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  const persist = async (): Promise<Result> => {
    for (let failures = 1; ; failures++) {
      try {
        return await attempt(endpoint, exchange, signal);
      } catch (error) {
        signal?.throwIfAborted();
        if (exchange.hasAdvanced?.()) failures = 1;
        await pause(waitAfter(error, failures, endpoint), signal);
      }
    }
  };
  return inTurn(new URL(endpoint.href).origin, persist, signal);
}
