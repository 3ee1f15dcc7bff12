import type { FileRef } from '../byte-source.js';
import { remoteFile } from '../remote-file.js';
import { rangeIn, readRange, readWhole, versionOf } from './answers.js';
import type { Endpoint, Version } from './endpoint.js';
import { cannotRead } from './failures.js';
import { isWhole, request } from './request.js';
import type { Answer } from './transport.js';

/** The start of an object, or all of it. */
export interface Beginning {
  readonly bytes: Uint8Array;
  readonly version: Version;
}

const PROBE = { offset: 0, size: 16 << 10 };

/** A page that asks for a login, or shows a preview, would pass for a CSV file of one column. */
function checkNotWebPage(endpoint: Endpoint, answer: Answer, bytes: Uint8Array): void {
  if (!answer.header('content-type')?.toLowerCase().startsWith('text/html')) return;
  const start = new TextDecoder().decode(bytes.subarray(0, 1024));
  if (!/^\s*<(!doctype html|html|head|!--)/i.test(start)) return;
  const reason = 'the server sent a web page. It may want a login, or have a link to the raw file';
  throw cannotRead(endpoint, 'INVALID_FILE', reason);
}

async function receiveWhole(endpoint: Endpoint, answer: Answer): Promise<Beginning> {
  const bytes = await readWhole(endpoint, answer);
  checkNotWebPage(endpoint, answer, bytes);
  return { bytes, version: versionOf(answer, bytes.length) };
}

export function download(endpoint: Endpoint, signal: AbortSignal): Promise<Beginning> {
  return request(
    endpoint,
    { headers: () => ({}), receive: (answer) => receiveWhole(endpoint, answer) },
    signal,
  );
}

/** Gives nothing if the server's ranges cannot be relied on, or if an empty object has none. */
function probe(endpoint: Endpoint, signal: AbortSignal): Promise<Beginning | undefined> {
  const receive = async (answer: Answer): Promise<Beginning | undefined> => {
    if (isWhole(answer)) {
      // A proxy may pass on a range with the status of a whole object.
      if (answer.header('content-range')) return undefined;
      const whole = await receiveWhole(endpoint, answer);
      return whole.bytes.length === PROBE.size ? undefined : whole;
    }
    const range = rangeIn(answer, PROBE);
    // A server that states the range's length as the total would have us drop the rest unseen.
    if (!range || range.total === PROBE.size) return undefined;
    const bytes = new Uint8Array(range.size);
    if (!(await readRange(answer, bytes))) return undefined;
    checkNotWebPage(endpoint, answer, bytes);
    return { bytes, version: versionOf(answer, range.total) };
  };
  const headers = { range: `bytes=0-${PROBE.size - 1}` };
  return request(endpoint, { headers: () => headers, receive }, signal);
}

/** With a GET: a presigned URL is not valid for HEAD, which may also state a compressed length. */
export async function openUrl(endpoint: Endpoint, signal: AbortSignal): Promise<FileRef> {
  const { bytes, version } = (await probe(endpoint, signal)) ?? (await download(endpoint, signal));
  return remoteFile(endpoint.name, version.size, {
    origin: { ...endpoint, version },
    held: [{ offset: 0, bytes }],
  });
}
