export { isUtf8 } from 'node:buffer';

// One step inflates to no more than 1,032 times this.
const BYTES_PER_STEP = 64 << 10;

/** Inflates gzip, also of several members. `onTaken` is told of the compressed bytes as they are used. */
export async function* gunzipped(
  chunks: AsyncIterable<Uint8Array>,
  onTaken: (count: number) => void,
  fail: (reason: unknown) => Error,
): AsyncGenerator<Uint8Array> {
  const inflater = (await import('node:zlib')).createGunzip({ chunkSize: 256 << 10 });
  const inflated: Uint8Array[] = [];
  let reject: (error: Error) => void = () => undefined;
  inflater.on('data', (chunk: Uint8Array) => inflated.push(chunk));
  inflater.on('error', (error) => reject(fail(error)));
  const step = (start: (done: (error?: unknown) => void) => void): Promise<void> =>
    new Promise((resolve, rejectStep) => {
      reject = rejectStep;
      start((error) => (error ? reject(fail(error)) : resolve()));
    });
  let isPastEnd = false;
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += BYTES_PER_STEP) {
        const part = chunk.subarray(at, at + BYTES_PER_STEP);
        const before = inflater.bytesWritten;
        if (!isPastEnd) await step((done) => inflater.write(part, done));
        // zlib would drop whatever follows the last member, where only padding may.
        const unused = part.subarray(inflater.bytesWritten - before);
        if (unused.some((byte) => byte !== 0)) throw fail('other data follows the compressed data');
        isPastEnd ||= unused.length > 0;
        onTaken(part.length);
        yield* inflated.splice(0);
      }
    }
    if (!isPastEnd) await step((done) => inflater.once('end', done).end());
    yield* inflated.splice(0);
  } finally {
    inflater.destroy();
  }
}
