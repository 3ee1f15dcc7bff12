import { BallparkError, messageOf, quote } from '@ballpark/core';
import type { FileRef } from './bytes/byte-source.js';

/** Decoders throw plain errors that say what is wrong, and this adds where. */
export function damageIn(file: FileRef, place: string, error: unknown): BallparkError {
  if (error instanceof BallparkError && error.code !== 'UNSUPPORTED') return error;
  const where = `${place} of ${quote(file.name)}`;
  return error instanceof BallparkError
    ? new BallparkError(error.code, `Cannot read ${where}. ${error.message}`)
    : new BallparkError(
        'INVALID_FILE',
        `Cannot read ${where}, which is damaged: ${messageOf(error)}.`,
        {
          cause: error,
        },
      );
}

export function unsupported(what: string): BallparkError {
  return new BallparkError('UNSUPPORTED', `${what} is not supported.`);
}
