import { identity, lastValueFrom, map, takeUntil, type MonoTypeOperatorFunction } from 'rxjs';
import type { TaskScheduler } from '@ballpark/core';
import { explain, untilError, within, withOptions, type Edf } from '@ballpark/operators';
import { sqlWithFiles } from '@ballpark/sql';
import type { Settings } from '../arguments/settings.js';
import { openFile } from '../input/open-file.js';
import { estimateNotice } from '../output/notice.js';
import { printedAsLines } from '../output/print-states.js';
import { printResult } from '../output/result.js';
import type { Timed } from '../output/timed.js';
import { writeFile } from '../output/write-file.js';
import type { Interrupts } from '../process/interrupts.js';
import { loadParserUnoptimized } from '../process/load-parser.js';
import { printable, tell, tellWarnings } from '../process/messages.js';
import { writeText } from '../process/output.js';
import { animated } from '../terminal/animate.js';
import { takesControlCodes } from '../terminal/styles.js';
import type { Command } from './command.js';
import { withScheduler } from './scheduler.js';
import { sqlTextOf } from './sql-text.js';

/** The pace stays adaptive even in a pipe, so that Ctrl-C finds an estimate. */
function edfOf(text: string, settings: Settings, scheduler: TaskScheduler | undefined): Edf {
  const open = (path: string): Edf => openFile(path, settings.reading);
  const tables = Object.fromEntries([...settings.tables].map(([name, path]) => [name, open(path)]));
  const { seed, withinMs, memoryLimit } = settings;
  let edf: Edf = sqlWithFiles(text, { tables }, open);
  edf = edf.pipe(withOptions({ seed, scheduler, memoryLimit }));
  if (settings.output) return edf;
  // First, so that the deadline gets all that has been read, and not only the last paced state.
  if (withinMs !== undefined) edf = edf.pipe(within(withinMs));
  if (settings.untilError !== undefined) edf = edf.pipe(untilError(settings.untilError));
  return edf;
}

/** What is done with the states while the query runs. */
function displayOf(settings: Settings, clock: () => number): MonoTypeOperatorFunction<Timed> {
  const { stdout } = process;
  if (settings.printsStates) return printedAsLines(stdout);
  return takesControlCodes(stdout) ? animated(stdout, clock, settings.withinMs) : identity;
}

async function answer(edf: Edf, settings: Settings, interrupts: Interrupts): Promise<void> {
  await loadParserUnoptimized();
  if (settings.explains) return writeText(process.stdout, [`${printable(await explain(edf))}\n`]);
  if (settings.output) return writeFile(edf, settings.output, settings, interrupts);

  const startedAt = Date.now();
  const clock = (): number => Date.now() - startedAt;
  const states = edf.pipe(
    map((state): Timed => ({ state, elapsedMs: clock() })),
    takeUntil(interrupts.requests),
    displayOf(settings, clock),
  );
  const last = await lastValueFrom(states, { defaultValue: undefined });
  if (!last) return tell('Interrupted before the first estimate.');

  const { state } = last;
  const ending: Timed = { state, elapsedMs: clock() };
  const isInterrupted = interrupts.hasFired;
  await tellWarnings(state.warnings, state.isFinal && !settings.printsStates);
  if (!settings.printsStates) await printResult(process.stdout, ending, settings, isInterrupted);
  else if (!state.isFinal) await tell(estimateNotice(ending, isInterrupted));
}

/** `ballpark "SQL"`. */
export const query: Command = (operands, settings, interrupts) =>
  withScheduler(settings, async (scheduler) =>
    answer(edfOf(await sqlTextOf(operands), settings, scheduler), settings, interrupts),
  );
