import { escapeControls, IN_ORDER_WARNING } from '@ballpark/io';
import { inTermsOfFlags } from '../arguments/read-flags.js';
import { writeText } from './output.js';

/** Keeps the line breaks of a message, and nothing else that could drive a terminal. */
export function printable(message: string): string {
  return message.split('\n').map(escapeControls).join('\n');
}

/** Writes to standard error. If that fails, there is nowhere left to say so. */
export async function tell(message: string): Promise<void> {
  await writeText(process.stderr, [`${printable(message)}\n`]).catch(() => undefined);
}

/** What estimates assume is of no interest to one who gets only the exact answer. */
export async function tellWarnings(warnings: readonly string[], isExact = true): Promise<void> {
  for (const warning of warnings) {
    if (isExact && warning.endsWith(IN_ORDER_WARNING)) continue;
    await tell(`Warning: ${escapeControls(inTermsOfFlags(warning))}`);
  }
}
