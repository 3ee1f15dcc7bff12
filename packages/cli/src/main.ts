#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { toBallparkError } from '@ballpark/core';
import { HELP } from './arguments/help.js';
import { inTermsOfFlags } from './arguments/read-flags.js';
import { settingsOf } from './arguments/settings.js';
import { splitArguments } from './arguments/split.js';
import { UsageError } from './arguments/usage-error.js';
import type { Command } from './commands/command.js';
import { describe } from './commands/describe.js';
import { query } from './commands/query.js';
import { worker } from './commands/worker.js';
import { EXIT } from './process/exit-codes.js';
import { Interrupts } from './process/interrupts.js';
import { tell } from './process/messages.js';
import { OutputError, writeText } from './process/output.js';

const NAMED_COMMANDS = new Map<string, Command>([
  ['describe', describe],
  ['worker', worker],
]);
const HOW_TO_NAME_A_FILE = "Put a path in quotes, as in FROM 'data.parquet', or use --table.";

function version(): string {
  // The build puts this file in dist/.
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

async function run(args: string[], interrupts: Interrupts): Promise<void> {
  const given = splitArguments(args);
  const { flags, operands } = given;
  if (flags.has('help') || operands[0] === 'help') return writeText(process.stdout, [HELP]);
  if (flags.has('version')) return writeText(process.stdout, [`${version()}\n`]);
  const named = NAMED_COMMANDS.get(operands[0]);
  return (named ?? query)(named ? operands.slice(1) : operands, settingsOf(given), interrupts);
}

function failureText(error: unknown): string {
  if (error instanceof OutputError) return error.message;
  const { code, message } = toBallparkError(error);
  return code === 'UNKNOWN_TABLE' ? `${message}\n${HOW_TO_NAME_A_FILE}` : inTermsOfFlags(message);
}

/** Tells the user of a failure, and gives the exit code for it. */
async function report(error: unknown): Promise<number> {
  if (error instanceof UsageError) {
    await tell(`ballpark: ${error.message}\nSee ballpark --help.`);
    return EXIT.usage;
  }
  if (error instanceof OutputError && error.isClosedPipe) return EXIT.done;
  await tell(`ballpark: ${failureText(error)}`);
  return EXIT.failed;
}

const interrupts = new Interrupts();

/** All output has been written by now, and tasks that are still running are of no use. */
function exit(code: number): never {
  process.exit(interrupts.hasFired ? EXIT.interrupted : code);
}

function fail(error: unknown): void {
  void report(error).then(exit);
}

// A failed write is reported to its own callback.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', fail);
run(process.argv.slice(2), interrupts).then(() => exit(EXIT.done), fail);
