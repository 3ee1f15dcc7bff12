import { quote, suggest } from '@ballpark/core';
import { FORMAT_NAMES, type FormatName } from '../output/formats.js';
import type { FlagName } from './flags.js';
import type { Arguments } from './split.js';
import { UsageError } from './usage-error.js';

export interface Settings {
  /** Paths by the names that SQL knows them by. */
  readonly tables: ReadonlyMap<string, string>;
  readonly format: FormatName;
  readonly keepsFormulas: boolean;
  readonly printsStates: boolean;
  readonly explains: boolean;
  readonly untilError: number | undefined;
  readonly withinMs: number | undefined;
  readonly seed: number | undefined;
  readonly workers: number | undefined;
}

const MS_PER_UNIT: Readonly<Record<string, number>> = { ms: 1, s: 1e3, m: 60e3, h: 3600e3 };
const MOST_TYPOS = 2;

function badValue(name: FlagName, wanted: string, text: string, hint = ''): UsageError {
  return new UsageError(`--${name} takes ${wanted}, not ${quote(text)}.${hint}`);
}

function parseFormat(text: string): FormatName {
  const format = FORMAT_NAMES.find((name) => name === text.toLowerCase());
  if (format) return format;
  const hint = suggest(text, FORMAT_NAMES, MOST_TYPOS);
  throw badValue('format', `one of ${FORMAT_NAMES.join(', ')}`, text, hint);
}

function parseShare(text: string): number {
  const share = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (share > 0 && share < 1) return share;
  throw badValue('until-error', 'a share between 0 and 100%, such as 1% or 0.01', text);
}

function parseDuration(text: string): number {
  const match = /^(\d+|\d*\.\d+) ?(ms|s|m|h)$/.exec(text);
  if (match) return Number(match[1]) * MS_PER_UNIT[match[2]];
  throw badValue('within', 'a time with its unit, such as 500ms, 2s or 1m', text);
}

function parseSeed(text: string): number {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw badValue('seed', 'a whole number of up to 15 digits', text);
}

function parseWorkers(text: string): number {
  if (/^\d{1,3}$/.test(text)) return Number(text);
  throw badValue('workers', 'a number of threads from 0 to 999', text);
}

function parseTables(texts: readonly string[]): Map<string, string> {
  const tables = new Map<string, string>();
  for (const text of texts) {
    // A path may hold an equals sign, as the folder year=2024 does.
    const match = /^([^=]+)=(.+)$/s.exec(text);
    if (!match) throw badValue('table', 'a name and a path, such as sales=sales.parquet', text);
    const [, name, path] = match;
    if (tables.has(name)) throw new UsageError(`--table names ${quote(name)} twice.`);
    tables.set(name, path);
  }
  return tables;
}

/** Checks the flags' values. Where a flag is repeated, the last one counts. */
export function settingsOf({ flags }: Arguments): Settings {
  const parsed = <Value>(name: FlagName, parse: (text: string) => Value): Value | undefined =>
    flags.get(name)?.map(parse).at(-1);
  const format = parsed('format', parseFormat);
  if (flags.has('states') && (format === 'table' || format === 'csv')) {
    throw new UsageError(`--states prints lines of JSON, so it cannot go with --format ${format}.`);
  }
  return {
    tables: parseTables(flags.get('table') ?? []),
    format: format ?? 'table',
    keepsFormulas: flags.has('keep-formulas'),
    printsStates: flags.has('states'),
    explains: flags.has('explain'),
    untilError: parsed('until-error', parseShare),
    withinMs: parsed('within', parseDuration),
    seed: parsed('seed', parseSeed),
    workers: parsed('workers', parseWorkers),
  };
}
