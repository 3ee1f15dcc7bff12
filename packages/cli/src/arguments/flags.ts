import { READ_FLAGS } from './read-flags.js';

export interface Flag {
  readonly short?: string;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  readonly help: string;
}

export const GENERAL_FLAGS = {
  table: {
    short: 't',
    value: 'NAME=PATH',
    help: 'Name a file, folder, glob or URL; may be repeated',
  },
  format: { short: 'f', value: 'FORMAT', help: 'table, csv, json, ndjson; with -o parquet, arrow' },
  output: {
    short: 'o',
    value: 'FILE',
    help: 'Write the exact answer to a file, such as a.parquet',
  },
  'input-format': { value: 'FORMAT', help: 'parquet, arrow, csv or json, if it is not detected' },
  'until-error': { value: 'SHARE', help: 'Stop once every estimate is this close, such as 1%' },
  within: { value: 'TIME', help: 'Stop after this long, such as 500ms, 2s or 1m' },
  states: { help: 'Print each state as a line of JSON, with intervals' },
  explain: { help: 'Print the plan instead of running it' },
  seed: { value: 'N', help: 'Choose the random order of reading (default 1)' },
  workers: { value: 'N', help: 'Use this many worker threads; 0 for none' },
  'memory-limit': { value: 'SIZE', help: 'Fail past this much memory, such as 2GB, or none' },
  cluster: { value: 'URL', help: 'Use the workers of a Redis, such as redis://host' },
  allow: { value: 'PATH', help: 'Confine a worker to folders and URLs; repeatable' },
  'keep-formulas': { help: "In CSV, do not put ' before text such as =A1" },
  help: { short: 'h', help: 'Print this help' },
  version: { short: 'v', help: 'Print the version' },
} as const satisfies Record<string, Flag>;

export const FLAGS = { ...GENERAL_FLAGS, ...READ_FLAGS };

export type FlagName = keyof typeof FLAGS;
