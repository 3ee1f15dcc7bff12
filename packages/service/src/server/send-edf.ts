import { describeValue, invalidArgument } from '@ballpark/core';
import type { Edf } from '@ballpark/operators';
import { EventStream } from './event-stream.js';
import { HEADERS, settingsOf, type SendOptions } from './options.js';

/** What is needed of a response of `node:http` or Express, without depending on Node's types. */
interface NodeResponse {
  readonly headersSent: boolean;
  readonly writableEnded: boolean;
  readonly destroyed: boolean;
  readonly req?: { readonly method?: string | undefined };
  setHeader(name: string, value: string): unknown;
  write(text: string): boolean;
  /** Compression middleware adds this. */
  flush?(): void;
  end(): unknown;
  destroy(): unknown;
  on(event: 'close' | 'drain' | 'error', listener: () => void): unknown;
}

async function pump(
  stream: EventStream,
  response: NodeResponse,
  signal: AbortSignal | undefined,
): Promise<void> {
  let isOpen = true;
  let resume: (() => void) | undefined;
  const stop = (): void => {
    isOpen = false;
    stream.cancel();
    resume?.();
  };
  const cut = (): void => {
    stop();
    response.destroy();
  };
  // Listeners for the whole response, as compression middleware cannot remove one for 'drain'.
  response.on('drain', () => resume?.());
  response.on('close', stop);
  response.on('error', stop);
  signal?.addEventListener('abort', cut);
  if (signal?.aborted) cut();
  try {
    for await (const chunk of stream.chunks()) {
      if (!isOpen || response.writableEnded) return;
      const hasRoom = response.write(chunk);
      response.flush?.();
      if (!hasRoom && isOpen) await new Promise<void>((resolve) => (resume = resolve));
    }
    if (isOpen) response.end();
  } catch {
    cut();
  } finally {
    signal?.removeEventListener('abort', cut);
  }
}

/**
 * Runs an edf and streams its states as Server-Sent Events to a response of `node:http` or Express.
 * A disconnect cancels the work, and a slow client skips states. The promise resolves when the
 * stream is over, and never rejects: the edf's error goes to the client.
 *
 * @example app.get('/delays', (request, response) => sendEdf(delays, response))
 * @see {@link fetchEdf} for the client, and {@link edfResponse} for a web `Response`.
 */
export function sendEdf<Row>(
  edf: Edf<Row>,
  response: NodeResponse,
  options: SendOptions = {},
): Promise<void> {
  const settings = settingsOf('sendEdf()', edf, options);
  if (typeof response?.setHeader !== 'function' || typeof response.write !== 'function') {
    throw invalidArgument(
      `sendEdf() takes a response of node:http or Express, not ${describeValue(response)}.`,
    );
  }
  // The client may have left while the handler was waiting for something else.
  if (response.destroyed || response.writableEnded) return Promise.resolve();
  if (!response.headersSent)
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
  if (response.req?.method === 'HEAD') return Promise.resolve(void response.end());
  return pump(new EventStream(edf, settings), response, settings.signal);
}
