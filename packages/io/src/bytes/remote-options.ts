import { checkWholeNumber, invalidArgument, LONGEST_TIMER_MS, quote } from '@ballpark/core';

/** How HTTP(S) URLs are fetched. */
export interface RemoteOptions {
  /** Sent to each URL's own origin, and to no other that it redirects to. */
  readonly headers?: Readonly<Record<string, string>> | Headers | undefined;
  /** How long a server may stay silent before the request is tried again. The default is 30,000. */
  readonly timeoutMs?: number | undefined;
  /** How often a request that fails is tried again. The default is 5. */
  readonly retries?: number | undefined;
  /** How much of a file is held in memory if its server sends no ranges. The default is 1 GiB. */
  readonly maxDownloadBytes?: number | undefined;
}

export const REMOTE_OPTION_NAMES: readonly string[] = [
  'headers',
  'timeoutMs',
  'retries',
  'maxDownloadBytes',
];

export interface RemoteSettings {
  /** With their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
  readonly retries: number;
  readonly maxDownloadBytes: number;
}

const LONGEST_ARRAY = 2 ** 32 - 1;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** No message shows a value, nor a malformed name, which may be a whole "Name: value" line. */
function checkedHeader(entry: unknown): [name: string, value: string] {
  const [name, value] = Array.isArray(entry) ? (entry as unknown[]) : [];
  if (typeof name !== 'string' || !HEADER_NAME.test(name)) {
    throw invalidArgument('One of the headers has a name that HTTP does not allow.');
  }
  if (typeof value !== 'string') {
    const type = value === null || value === undefined ? value : `of type ${typeof value}`;
    throw invalidArgument(`The header ${quote(name)} must be a string, and is ${type}.`);
  }
  if (!HEADER_VALUE.test(value.trim())) {
    throw invalidArgument(`The header ${quote(name)} holds a character that HTTP does not allow.`);
  }
  if (name.toLowerCase() === 'range') {
    throw invalidArgument('The header "Range" cannot be set, since each request has its own.');
  }
  return [name.toLowerCase(), value.trim()];
}

function checkedHeaders(headers: unknown): Record<string, string> {
  if (typeof headers !== 'object' || headers === null) {
    throw invalidArgument('The option headers must be an object of names and values.');
  }
  const entries =
    Symbol.iterator in headers ? [...(headers as Iterable<unknown>)] : Object.entries(headers);
  return Object.fromEntries(entries.map(checkedHeader));
}

export function remoteSettings(options: RemoteOptions): RemoteSettings {
  const { headers = {}, timeoutMs = 30_000, retries = 5, maxDownloadBytes = 2 ** 30 } = options;
  checkWholeNumber('The option timeoutMs', timeoutMs, 1);
  checkWholeNumber('The option retries', retries, 0);
  checkWholeNumber('The option maxDownloadBytes', maxDownloadBytes, 0);
  return {
    headers: checkedHeaders(headers),
    timeoutMs: Math.min(timeoutMs, LONGEST_TIMER_MS),
    retries,
    maxDownloadBytes: Math.min(maxDownloadBytes, LONGEST_ARRAY),
  };
}
