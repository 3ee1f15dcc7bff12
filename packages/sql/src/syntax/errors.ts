import { BallparkError, type ErrorCode } from '@ballpark/core';

const SHOWN_BEFORE = 50;
const SHOWN_AFTER = 28;

/** Whether an error's message says where in the SQL it arose. */
export function isPlaced({ message }: BallparkError): boolean {
  return message.endsWith('^');
}

/** One character for another, so that the caret stays in its place. */
function harmless(text: string): string {
  return text.replace(/\s/g, ' ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '?');
}

/** Stars for the user, password and query of each URL, again one for each character. */
export function withoutCredentials(sql: string): string {
  const stars = (text: string): string => '*'.repeat(text.length);
  return sql.replace(/:\/\/[^\s'"]+/g, (url) =>
    url.replace(/(?<=^:\/\/)[^?]*(?=@)|(?<=\?).*/g, stars),
  );
}

export function sqlError(
  code: ErrorCode,
  message: string,
  sql: string,
  offset: number,
): BallparkError {
  const shown = withoutCredentials(sql);
  const lines = shown.slice(0, offset).split(/\r\n?|\n/);
  const before = [...lines[lines.length - 1]];
  const after = [...shown.slice(offset).split(/[\r\n]/, 1)[0]];
  const lead = before.length > SHOWN_BEFORE ? ['…', ...before.slice(-SHOWN_BEFORE)] : before;
  const tail = after.length > SHOWN_AFTER ? [...after.slice(0, SHOWN_AFTER), '…'] : after;
  const report = [
    `${message} At line ${lines.length}, column ${before.length + 1}:`,
    `  ${harmless([...lead, ...tail].join(''))}`,
    `  ${' '.repeat(lead.length)}^`,
  ];
  return new BallparkError(code, report.join('\n'));
}

export function unsupported(construct: string, advice = ''): BallparkError {
  return new BallparkError('UNSUPPORTED', `${construct} is not supported. ${advice}`.trimEnd());
}

export function invalidSql(message: string): BallparkError {
  return new BallparkError('INVALID_SQL', message);
}
