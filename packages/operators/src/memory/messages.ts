import { BallparkError, sizeText } from '@ballpark/core';

/** An operator, as an error speaks of it. */
export interface MemoryUser {
  /** Such as "the sort by price". */
  readonly name: string;
  /** How to make it need less, as a sentence without its full stop. */
  readonly advice: string;
}

export interface Share {
  readonly user: MemoryUser;
  readonly bytes: number;
}

const MOST_LISTED = 6;

/** Keys or calls for a name, which must stay readable. */
export function listed(items: readonly string[]): string {
  const more = items.length > MOST_LISTED ? [`${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...more].join(', ');
}

function tooMuch(message: string, options?: ErrorOptions): BallparkError {
  return new BallparkError('MEMORY_LIMIT', message, options);
}

function text(bytes: number): string {
  return sizeText(Math.ceil(bytes));
}

export function overLimit({ user, bytes }: Share, total: number, limit: number): BallparkError {
  return tooMuch(
    `The query needs more than its memory limit of ${text(limit)}: ${text(total)} so far, ` +
      `with ${text(bytes)} for ${user.name}. ${user.advice}, or raise \`memoryLimit\`.`,
  );
}

export function overHeap({ user, bytes }: Share, limit: number): BallparkError {
  return tooMuch(
    `Running queries need more than their ${text(limit)} of the JavaScript heap, with ${text(bytes)} for ${user.name}. ` +
      'The heap holds nested values, very large numbers, the states of custom aggregates and a record of each batch. ' +
      `${user.advice}, or raise Node's --max-old-space-size.`,
  );
}

export function refused(
  user: MemoryUser,
  total: number | undefined,
  cause: unknown,
): BallparkError {
  const amount = total === undefined ? '' : `, when the query needed ${text(total)}`;
  return tooMuch(`The system refused more memory for ${user.name}${amount}. ${user.advice}.`, {
    cause,
  });
}

export function overRoom(
  { user, bytes }: Share,
  rows: number,
  room: number,
  limit: number,
): BallparkError {
  return tooMuch(
    `One partition needs ${text(bytes)} for ${rows} rows of ${user.name}, and may take ${text(room)} ` +
      `under the memory limit of ${text(limit)}. ` +
      "Check the join's keys, filter its inputs, or raise `memoryLimit`.",
  );
}
