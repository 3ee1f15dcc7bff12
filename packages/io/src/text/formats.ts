import { csvFormat } from '../csv/format.js';
import { jsonFormat } from '../json/format.js';
import type { TextFormat, TextSettings } from './text-format.js';

export const TEXT_FORMATS: Readonly<Record<string, TextFormat>> = {
  csv: csvFormat,
  json: jsonFormat,
};

/** How the user wants some files read. Plain data. */
export interface TextJob {
  readonly syntax: string;
  readonly settings: TextSettings;
  readonly encoding: string | undefined;
}
