// Node's own client and not `fetch`, which takes over twice the CPU time, cannot be kept from
// unpacking a body, and detaches buffers. That slows every typed-array loop on the thread.
import type { IncomingMessage } from 'node:http';
import { onAbort } from '../waiting.js';
import { DeadEnd, Setback } from './failures.js';

export interface Answer {
  readonly status: number;
  header(name: string): string | undefined;
  /** As it was sent, so perhaps compressed. */
  readonly body: AsyncIterable<Uint8Array>;
  /** Must be called, whether or not the body was read. */
  close(): void;
}

function socketFailure(error: unknown): Error {
  const { code = 'no reason given' } = error as { code?: string };
  if (code === 'ENOTFOUND') return new DeadEnd('the host was not found (ENOTFOUND)');
  if (/CERT|SSL|TLS|EPROTO|SIGNATURE/.test(code))
    return new DeadEnd(`no secure connection could be made (${code})`);
  const what = { ECONNREFUSED: 'was refused', ECONNRESET: 'was cut' }[code] ?? 'failed';
  return new Setback(`the connection ${what} (${code})`);
}

/** One GET request. It fails if the server is silent for `timeoutMs`, however long it all takes. */
export async function send(
  href: string,
  headers: Readonly<Record<string, string>>,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Answer> {
  const { get } = await (href.startsWith('https:') ? import('node:https') : import('node:http'));
  let reason: unknown;
  const stop = (why: unknown): void => {
    reason ??= why;
    request.destroy();
  };
  signal?.throwIfAborted();
  const request = get(href, { headers });
  const stopListening = onAbort(signal, () => stop(signal?.reason));

  let timesHeard = 0;
  // If this thread was busy, the server's bytes are waiting, and are seen before the next immediate.
  const timer = setTimeout(() => {
    const before = timesHeard;
    setImmediate(() => {
      if (timesHeard === before) stop(new Setback(`the server was silent for ${timeoutMs} ms`));
    });
  }, timeoutMs);
  const hear = (): void => {
    timesHeard++;
    timer.refresh();
  };
  const release = (): void => {
    timesHeard++;
    clearTimeout(timer);
    stopListening();
  };

  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    // A server that answers by switching protocols gives neither a response nor an error.
    request
      .on('response', resolve)
      .on('error', reject)
      .on('close', () => reject({}));
  }).catch((error: unknown) => {
    release();
    throw reason ?? socketFailure(error);
  });
  hear();

  async function* body(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of response) {
        hear();
        yield chunk as Uint8Array;
      }
    } catch (error) {
      throw reason ?? socketFailure(error);
    }
    // A body of no stated length seems to end when we close its connection.
    if (reason) throw reason;
  }
  return {
    status: response.statusCode ?? 0,
    header: (name) => response.headers[name]?.toString(),
    body: body(),
    close: () => {
      release();
      if (response.complete) response.resume();
      else request.destroy();
    },
  };
}

export async function* unpack(
  body: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncGenerator<Uint8Array> {
  const [zlib, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const decoder = encoding === 'br' ? zlib.createBrotliDecompress() : zlib.createUnzip();
  try {
    yield* pipeline(body, decoder, () => undefined);
  } catch (error) {
    const isDamaged = typeof (error as { errno?: unknown }).errno === 'number';
    throw isDamaged ? new Setback(`the body is not whole, valid ${encoding}`) : error;
  }
}

export const ADVICE_ON_RANGES = 'Download it, or raise that option';
