import { catchError, throwError, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import { toBallparkError } from '@ballpark/core';

/** Wraps an error from the user's own Observable on its way through, since it is not ours to change. */
class ForeignError {
  constructor(readonly error: unknown) {}
}

export function markForeignErrors<Value>(): MonoTypeOperatorFunction<Value> {
  return catchError((error: unknown) => throwError(() => new ForeignError(error)));
}

export function withPublicErrors<Value>(source: Observable<Value>): Observable<Value> {
  return source.pipe(
    catchError((error: unknown) =>
      throwError(() => (error instanceof ForeignError ? error.error : toBallparkError(error))),
    ),
  );
}
