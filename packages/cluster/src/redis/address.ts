import { BallparkError, describeValue, invalidArgument, messageOf } from '@ballpark/core';
import { parseUrl } from '@ballpark/io';

export interface Address {
  readonly url: string;
  /** Without the credentials, for messages. */
  readonly name: string;
}

/** A query would override the connection's settings, or be the rest of a password with a "?" in it. */
function isWellFormed(url: URL): boolean {
  const { protocol, username, password, host, pathname, search, hash } = url;
  try {
    [username, password].forEach(decodeURIComponent);
  } catch {
    return false;
  }
  return /^rediss?:$/.test(protocol) && host !== '' && /^(\/\d*)?$/.test(pathname + search + hash);
}

export function addressOf(url: unknown): Address {
  if (typeof url !== 'string')
    throw invalidArgument(`A cluster is named by the URL of its Redis, not ${describeValue(url)}.`);
  const parsed = parseUrl(url);
  if (!parsed || !isWellFormed(parsed)) {
    throw invalidArgument(
      "A cluster's URL has the form redis://[user:password@]host[:port][/database], or starts with " +
        'rediss:// for TLS. The given one is not shown, since it may hold a password. ' +
        'Escape any "/", "?", "#" or "%" in a password.',
    );
  }
  return { url: parsed.href, name: `${parsed.protocol}//${parsed.host}${parsed.pathname}` };
}

/** The cause is left out, since an error of the Redis client lists its command, password and all. */
export function redisFailed({ name }: Address, cause: unknown): BallparkError {
  const reason = messageOf(cause) || (cause as { code?: string }).code || 'no reason was given';
  const message = `Cannot use Redis at ${name}: ${reason.replace(/\.$/, '')}.`;
  return new BallparkError('NETWORK_FAILED', message);
}
