import { encodeUtf8 } from '@ballpark/core';
import type { Edf } from '@ballpark/operators';
import { EventStream } from './event-stream.js';
import { HEADERS, settingsOf, type SendOptions } from './options.js';

/**
 * An edf as a web `Response` of Server-Sent Events. The run starts when the body is first read, and
 * cancelling the body cancels it.
 *
 * @example export const GET = (request: Request) => edfResponse(delays, { signal: request.signal })
 * @see {@link fetchEdf} for the client, and {@link sendEdf} for `node:http` and Express.
 */
export function edfResponse<Row>(edf: Edf<Row>, options: SendOptions = {}): Response {
  const settings = settingsOf('edfResponse()', edf, options);
  const { signal } = settings;
  const stream = new EventStream(edf, settings);
  const chunks = stream.chunks();
  let isCancelled = false;
  const stop = (): void => {
    stream.cancel();
    signal?.removeEventListener('abort', stop);
  };
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  const source: UnderlyingDefaultSource<Uint8Array> = {
    pull: async (controller) => {
      const { done, value } = await chunks.next();
      if (isCancelled) return;
      if (!done) return controller.enqueue(encodeUtf8(value));
      stop();
      controller.close();
    },
    cancel: () => {
      isCancelled = true;
      stop();
    },
  };
  return new Response(new ReadableStream(source, { highWaterMark: 0 }), { headers: HEADERS });
}
