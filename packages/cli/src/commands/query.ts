import { identity, lastValueFrom, map, takeUntil, type MonoTypeOperatorFunction } from 'rxjs';
import type { TaskScheduler } from '@ballpark/core';
import { explain, untilError, within, withOptions, type Edf } from '@ballpark/operators';
import { sqlWithFiles } from '@ballpark/sql';
import { inlineScheduler, workerPool } from '@ballpark/workers';
import type { Settings } from '../arguments/settings.js';
import { openFile } from '../input/open-file.js';
import { estimateNotice } from '../output/notice.js';
import { printedAsLines } from '../output/print-states.js';
import { printResult } from '../output/result.js';
import type { Timed } from '../output/timed.js';
import { writeFile } from '../output/write-file.js';
import { loadParserUnoptimized } from '../process/load-parser.js';
import { printable, tell, tellWarnings } from '../process/messages.js';
import { writeText } from '../process/output.js';
import { animated } from '../terminal/animate.js';
import { takesControlCodes } from '../terminal/styles.js';
import type { Command } from './command.js';
import { sqlTextOf } from './sql-text.js';

function schedulerOf(workers: number | undefined): TaskScheduler | undefined {
  if (workers === undefined) return undefined;
  return workers === 0 ? inlineScheduler : workerPool({ size: workers });
}

/** The pace stays adaptive even in a pipe, so that Ctrl-C finds an estimate. */
function edfOf(text: string, settings: Settings): Edf {
  const open = (path: string): Edf => openFile(path, settings.reading);
  const tables = Object.fromEntries([...settings.tables].map(([name, path]) => [name, open(path)]));
  const { seed, workers, withinMs } = settings;
  let edf: Edf = sqlWithFiles(text, { tables }, open);
  edf = edf.pipe(withOptions({ seed, scheduler: schedulerOf(workers) }));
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

/** `ballpark "SQL"`. */
export const query: Command = async (operands, settings, interrupts) => {
  const edf = edfOf(await sqlTextOf(operands), settings);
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
};
