import { fileChanged, type ByteSpan } from '../byte-source.js';
import type { Endpoint, RemoteObject, Version } from './endpoint.js';
import { cannotRead, Setback } from './failures.js';
import { ADVICE_ON_RANGES, unpack, type Answer } from './transport.js';

const UNPACKED = ['gzip', 'x-gzip', 'deflate', 'br'];
const NOT_UNPACKED = ['zstd', 'compress', 'x-compress'];

/** Object stores repeat whatever an uploader put there, such as "utf-8", so the rest is ignored. */
function compressionsOf(answer: Answer): string[] {
  const names = (answer.header('content-encoding') ?? '').toLowerCase().split(/\s*,\s*/);
  return names.filter((name) => UNPACKED.includes(name) || NOT_UNPACKED.includes(name));
}

export function versionOf(answer: Answer, size: number): Version {
  return { size, etag: answer.header('etag'), modified: answer.header('last-modified') };
}

export function isStrong(etag: string | undefined): etag is string {
  return etag !== undefined && /^"[^"]*"$/.test(etag);
}

/** A server that compresses an answer weakens its tag, or adds to it. */
function bareTag(etag: string): string {
  return etag.replace(/^W\//, '').replace(/-(gzip|br|deflate)"$/, '"');
}

export function checkUnchanged(object: RemoteObject, now: Version): void {
  const { size, etag, modified } = object.version;
  const isChanged =
    now.size !== size ||
    (etag && now.etag && bareTag(etag) !== bareTag(now.etag)) ||
    // Copies on several servers may differ in their dates, so a strong tag has the last word.
    (modified && now.modified && modified !== now.modified && !(isStrong(etag) && now.etag));
  if (isChanged) throw fileChanged(object);
}

/** What an answer holds of the span that was asked for, unless it is anything but the start of that. */
export function rangeIn(
  answer: Answer,
  asked: ByteSpan,
): { size: number; total: number } | undefined {
  const match = /^bytes[ =]\s*(\d+)-(\d+)\/(\d+)$/i.exec(answer.header('content-range') ?? '');
  if (answer.status !== 206 || !match || compressionsOf(answer).length > 0) return undefined;
  const [first, last, total] = match.slice(1).map(Number);
  const size = last - first + 1;
  const isSound = first === asked.offset && size > 0 && size <= asked.size && last < total;
  const isTooLong = Number(answer.header('content-length')) > size;
  return isSound && !isTooLong && Number.isSafeInteger(total) ? { size, total } : undefined;
}

/** Fills `target` with a body, and says how far it has got. False if the body is longer. */
export async function readRange(
  { body }: Answer,
  target: Uint8Array,
  onProgress?: (count: number) => void,
): Promise<boolean> {
  let filled = 0;
  try {
    for await (const chunk of body) {
      if (filled + chunk.length > target.length) return false;
      target.set(chunk, filled);
      filled += chunk.length;
      onProgress?.(chunk.length);
    }
  } catch (error) {
    // A connection that breaks after the last byte leaves nothing to ask for again.
    if (filled < target.length || !(error instanceof Setback)) throw error;
  }
  if (filled < target.length) throw new Setback('the body was cut short');
  return true;
}

/** The whole object, unpacked if the server compressed it. */
export async function readWhole(endpoint: Endpoint, answer: Answer): Promise<Uint8Array> {
  const checkSize = (size: number): void => {
    if (!(size > endpoint.maxDownloadBytes)) return;
    const reason =
      'the server does not send ranges of it, and it is too large to hold in memory ' +
      `(maxDownloadBytes is ${endpoint.maxDownloadBytes}). ${ADVICE_ON_RANGES}`;
    throw cannotRead(endpoint, 'FILE_UNREADABLE', reason);
  };
  checkSize(Number(answer.header('content-length')));
  const compressions = compressionsOf(answer);
  const unknown = compressions.find((name) => NOT_UNPACKED.includes(name));
  if (unknown) throw cannotRead(endpoint, 'UNSUPPORTED', `the server sends it as ${unknown}`);

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of compressions.reduceRight(unpack, answer.body)) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  const whole = new Uint8Array(size);
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}
