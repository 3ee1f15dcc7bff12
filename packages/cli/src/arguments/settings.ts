import { quote } from '@ballpark/core';
import { outputFileOf, type OutputFile } from '../output/file-settings.js';
import { FORMAT_NAMES, type FormatName } from '../output/formats.js';
import type { FlagName } from './flags.js';
import { readSettingsOf, type ReadSettings } from './read-flags.js';
import type { Arguments } from './split.js';
import { UsageError } from './usage-error.js';
import { badValue, parseChoice, parseDuration, parsePair } from './values.js';

export interface Settings {
  /** Paths by the names that SQL knows them by. */
  readonly tables: ReadonlyMap<string, string>;
  readonly reading: ReadSettings;
  readonly format: FormatName;
  readonly output: OutputFile | undefined;
  readonly keepsFormulas: boolean;
  readonly printsStates: boolean;
  readonly explains: boolean;
  readonly untilError: number | undefined;
  readonly withinMs: number | undefined;
  readonly seed: number | undefined;
  readonly workers: number | undefined;
  readonly memoryLimit: number | undefined;
  readonly cluster: string | undefined;
  readonly allowed: readonly string[] | undefined;
}

function parseShare(text: string): number {
  const share = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (share > 0 && share < 1) return share;
  throw badValue('until-error', 'a share between 0 and 100%, such as 1% or 0.01', text);
}

function parseSeed(text: string): number {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw badValue('seed', 'a whole number of up to 15 digits', text);
}

function parseWorkers(text: string): number {
  if (/^\d{1,3}$/.test(text)) return Number(text);
  throw badValue('workers', 'a number of threads from 0 to 999', text);
}

function parseMemoryLimit(text: string): number {
  if (text.toLowerCase() === 'none') return Infinity;
  const [, amount, prefix = '', binary] =
    /^(\d+|\d*\.\d+) ?(?:([kmgt])(i)?b?|b)$/i.exec(text) ?? [];
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** power);
  if (bytes >= 1) return bytes;
  throw badValue('memory-limit', 'a size with its unit, such as 500MB or 2GiB, or none', text);
}

function parseCluster(text: string): string {
  if (/^rediss?:\/\//i.test(text)) return text;
  // It is not repeated, since it may hold a password.
  throw new UsageError('--cluster takes the URL of a Redis server, such as redis://host:6379.');
}

function parseTables(texts: readonly string[]): Map<string, string> {
  const tables = new Map<string, string>();
  for (const text of texts) {
    // It is not repeated, since a URL may hold a secret.
    if (/^[^=]*:\/\//.test(text))
      throw new UsageError('--table takes a name before a URL, as in sales=https://…');
    const [name, path] = parsePair('table', 'a name and a path, such as sales=sales.parquet', text);
    if (tables.has(name)) throw new UsageError(`--table names ${quote(name)} twice.`);
    tables.set(name, path);
  }
  return tables;
}

/** Checks the flags' values. Where a flag is repeated, the last one counts. */
export function settingsOf({ flags }: Arguments): Settings {
  const parsed = <Value>(name: FlagName, parse: (text: string) => Value): Value | undefined =>
    flags.get(name)?.map(parse).at(-1);
  const output = outputFileOf(flags);
  const format = output
    ? undefined
    : parsed('format', (text) => parseChoice('format', FORMAT_NAMES, text));
  if (flags.has('states') && (format === 'table' || format === 'csv')) {
    throw new UsageError(`--states prints lines of JSON, so it cannot go with --format ${format}.`);
  }
  return {
    tables: parseTables(flags.get('table') ?? []),
    reading: readSettingsOf(flags),
    format: format ?? 'table',
    output,
    keepsFormulas: flags.has('keep-formulas'),
    printsStates: flags.has('states'),
    explains: flags.has('explain'),
    untilError: parsed('until-error', parseShare),
    withinMs: parsed('within', (text) => parseDuration('within', text)),
    seed: parsed('seed', parseSeed),
    workers: parsed('workers', parseWorkers),
    memoryLimit: parsed('memory-limit', parseMemoryLimit),
    cluster: parsed('cluster', parseCluster),
    allowed: flags.get('allow'),
  };
}
