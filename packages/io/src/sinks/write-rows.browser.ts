import { BallparkError } from '@ballpark/core';

export async function writeRows(): Promise<never> {
  const message = 'A browser cannot write to a path. Take rows() or toArrow() of the final state.';
  throw new BallparkError('UNSUPPORTED', message);
}
