import { fileChanged } from '../byte-source.js';
import { SharedJob } from '../waiting.js';
import { checkUnchanged, isStrong, rangeIn, readRange, versionOf } from './answers.js';
import type { RemoteObject } from './endpoint.js';
import { Setback } from './failures.js';
import { download } from './open-url.js';
import { request, type Exchange } from './request.js';

// A transfer that keeps breaking goes on for as long as each attempt adds this much.
const WORTHWHILE_BYTES = 64 << 10;

/** False if the server does not send the range. An attempt resumes where the last one ended. */
async function readAsRange(
  object: RemoteObject,
  offset: number,
  target: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { etag, size } = object.version;
  let [filled, filledBefore] = [0, 0];
  const exchange: Exchange<boolean> = {
    headers: () => ({
      range: `bytes=${offset + filled}-${offset + target.length - 1}`,
      ...(isStrong(etag) && { 'if-match': etag }),
    }),
    receive: async (answer) => {
      if (answer.status === 416) throw fileChanged(object);
      const range = rangeIn(answer, { offset: offset + filled, size: target.length - filled });
      if (answer.status < 300) checkUnchanged(object, versionOf(answer, range?.total ?? size));
      if (range) {
        const rest = target.subarray(filled, filled + range.size);
        return readRange(answer, rest, (count) => (filled += count));
      }
      // It did send a range when it was opened, so it may again.
      if (size > object.maxDownloadBytes) throw new Setback('the server stopped sending ranges');
      return false;
    },
    hasAdvanced: () => {
      const gain = filled - filledBefore;
      filledBefore = filled;
      return gain >= WORTHWHILE_BYTES;
    },
  };
  // Some servers limit the length of a range.
  while (filled < target.length) if (!(await request(object, exchange, signal))) return false;
  return true;
}

const downloads = new WeakMap<RemoteObject, SharedJob<Uint8Array>>();

function downloadOf(object: RemoteObject): SharedJob<Uint8Array> {
  const job =
    downloads.get(object) ??
    new SharedJob(async (signal) => {
      const { bytes, version } = await download(object, signal);
      checkUnchanged(object, version);
      return bytes;
    });
  downloads.set(object, job);
  return job;
}

/** Once a server has failed to send a range, all reads share one download of the whole object. */
export async function readUrl(
  object: RemoteObject,
  offset: number,
  target: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (!downloads.has(object) && (await readAsRange(object, offset, target, signal))) return;
  const whole = await downloadOf(object).join(signal);
  target.set(whole.subarray(offset, offset + target.length));
}
