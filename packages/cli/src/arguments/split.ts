import { parseArgs, type ParseArgsConfig } from 'node:util';
import { quote, suggest } from '@ballpark/core';
import { FORMAT_NAMES } from '../output/formats.js';
import { FLAGS, type Flag, type FlagName } from './flags.js';
import { UsageError } from './usage-error.js';

export interface Arguments {
  /** The values of each flag that was given, in order. A switch has the empty string. */
  readonly flags: ReadonlyMap<FlagName, readonly string[]>;
  readonly operands: readonly string[];
}

const OPTIONS: ParseArgsConfig['options'] = Object.fromEntries(
  Object.entries<Flag>(FLAGS).map(([name, { short, value }]) => [
    name,
    { type: value ? 'string' : 'boolean', ...(short && { short }) },
  ]),
);

function isFlagName(name: string): name is FlagName {
  return Object.hasOwn(FLAGS, name);
}

function hintFor(given: string): string {
  const format = FORMAT_NAMES.find((name) => given === `--${name}`);
  if (format) return ` Did you mean "--format ${format}"?`;
  const known = Object.keys(FLAGS).map((name) => `--${name}`);
  const completions = known.filter((name) => name.startsWith(given));
  if (completions.length > 0) return suggest(given, completions);
  return suggest(given, known, Math.floor(given.length / 3));
}

function isCommentedSql(argument: string): boolean {
  return argument.startsWith('--') && argument.includes('\n');
}

function checkedValue(name: FlagName, value: string | undefined): string {
  const flag: Flag = FLAGS[name];
  if (flag.value && value === undefined) {
    throw new UsageError(`--${name} needs a value, as in --${name} ${flag.value}.`);
  }
  if (!flag.value && value !== undefined) throw new UsageError(`--${name} takes no value.`);
  return value ?? '';
}

/** Tells flags from operands. SQL that starts with a `--` comment is an operand. */
export function splitArguments(args: string[]): Arguments {
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const flags = new Map<FlagName, string[]>();
  const operands: string[] = [];
  for (const token of tokens) {
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, value, index } = token;
    if (isFlagName(name)) flags.set(name, [...(flags.get(name) ?? []), checkedValue(name, value)]);
    else if (isCommentedSql(args[index])) operands.push(args[index]);
    else throw new UsageError(`Unknown option ${quote(rawName)}.${hintFor(rawName)}`);
  }
  return { flags, operands };
}
