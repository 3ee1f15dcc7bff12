import { LRUCache } from 'lru-cache';
import { fetchAnswer, type HeaderValues } from './fetch-answer.js';
import type { Answer } from './transport.js';

type Ask = (method: string, range: string) => Promise<Answer>;

const sizes = new LRUCache<string, number>({ max: 10_000 });

function lengthOf(answer: Answer): number {
  return Number(answer.header('content-length'));
}

/** HEAD may be refused, or state a compressed length, so the last byte is asked for as proof. */
async function sizeOf(ask: Ask): Promise<number | undefined> {
  const head = await ask('HEAD', '');
  head.close();
  const size = lengthOf(head);
  if (head.status !== 200 || !(size > 0)) return undefined;
  const end = await ask('GET', `bytes=${size - 1}-${size}`);
  end.close();
  return end.status === 206 && lengthOf(end) === 1 ? size : undefined;
}

/**
 * One GET request. Few servers expose Content-Range to other origins, so where it is hidden it is
 * worked out from Content-Length, which never is.
 */
export async function send(
  href: string,
  headers: HeaderValues,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Answer> {
  const ask: Ask = (method, range) =>
    fetchAnswer(method, href, { ...headers, range }, timeoutMs, signal);
  const answer = await ask('GET', headers.range ?? '');
  if (answer.status !== 206 || answer.header('content-range')) return answer;

  const first = parseInt(headers.range?.slice('bytes='.length));
  // A file is opened by asking for its start, and may have changed since it last was.
  const known = first > 0 ? sizes.get(href) : undefined;
  const size = known ?? (await sizeOf(ask).catch(() => undefined));
  sizes.set(href, size);
  if (size === undefined) return answer;
  const range = `bytes ${first}-${first + lengthOf(answer) - 1}/${size}`;
  return { ...answer, header: (name) => (name === 'content-range' ? range : answer.header(name)) };
}

/** A browser has done it. */
export function unpack(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return body;
}

export const ADVICE_ON_RANGES =
  'Have CORS expose Content-Range (Access-Control-Expose-Headers), give a File, or raise that option';
