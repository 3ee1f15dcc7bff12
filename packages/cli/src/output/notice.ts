import type { Timed } from './timed.js';
import { durationText, percentText } from './wording.js';

/** Says that a state is not the answer, and why the run ended with it. */
export function estimateNotice({ state, elapsedMs }: Timed, isInterrupted: boolean): string {
  const ending = `${isInterrupted ? 'interrupted' : 'stopped'} after ${durationText(elapsedMs)}`;
  const share = state.progress === null ? '' : `, ${percentText(state.progress)} read`;
  const caveat = state.mayBeMissingRows ? ' Rows may be missing.' : '';
  return `Partial estimate: ${ending}${share}.${caveat}`;
}
