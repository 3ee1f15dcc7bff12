import { BallparkError, counted, LONGEST_TIMER_MS, quote, sizeText } from '@ballpark/core';
import { writeRows } from '@ballpark/io';
import { deliverRows, type Edf } from '@ballpark/operators';
import type { Settings } from '../arguments/settings.js';
import type { Interrupts } from '../process/interrupts.js';
import { tell, tellWarnings } from '../process/messages.js';
import { beforeDying } from '../process/signals.js';
import { takesControlCodes } from '../terminal/styles.js';
import type { OutputFile } from './file-settings.js';
import { ProgressLine } from './progress-line.js';
import { durationText } from './wording.js';

/** Runs a query into a file. `--within` is a deadline here, since an estimate is never written. */
export async function writeFile(
  edf: Edf,
  { path, format }: OutputFile,
  { keepsFormulas, withinMs = Infinity }: Settings,
  interrupts: Interrupts,
): Promise<void> {
  const startedAt = Date.now();
  const clock = (): number => Date.now() - startedAt;
  const line = takesControlCodes(process.stderr)
    ? new ProgressLine(process.stderr, clock)
    : undefined;
  const abort = new AbortController();
  const { signal } = abort;
  const giveUp = (why: string): void => {
    line?.end();
    abort.abort(new BallparkError('NO_FINAL_STATE', `${why}, so ${quote(path)} was not written.`));
  };
  const callOff = beforeDying(() => giveUp('The process was ended'));
  const listening = interrupts.requests.subscribe(() => giveUp('The query was interrupted'));
  const onTime = (): void => giveUp(`The exact answer took longer than ${durationText(withinMs)}`);
  const deadline = withinMs > LONGEST_TIMER_MS ? undefined : setTimeout(onTime, withinMs);

  const onProgress = line && ((progress: number | null): void => line.update(progress));
  const { rows, bytes, warnings } = await writeRows(
    path,
    { format, keepsFormulas, signal },
    (receiver) => deliverRows(edf, receiver, { signal, onProgress }),
  ).finally(() => {
    clearTimeout(deadline);
    listening.unsubscribe();
    callOff();
    line?.end();
  });
  await tellWarnings(warnings);
  const what = `${counted(rows, 'row')} (${sizeText(bytes)})`;
  await tell(`Wrote ${what} to ${quote(path)} in ${durationText(clock())}.`);
}
