import { escapeControls } from '@ballpark/io';
import { writeText } from './output.js';

/** Keeps the line breaks of a message, and nothing else that could drive a terminal. */
export function printable(message: string): string {
  return message.split('\n').map(escapeControls).join('\n');
}

/** Writes to standard error. If that fails, there is nowhere left to say so. */
export async function tell(message: string): Promise<void> {
  await writeText(process.stderr, [`${printable(message)}\n`]).catch(() => undefined);
}

export async function tellWarnings(warnings: readonly string[]): Promise<void> {
  for (const warning of warnings) await tell(`Warning: ${escapeControls(warning)}`);
}
