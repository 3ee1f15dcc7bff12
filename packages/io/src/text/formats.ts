import type { TextFormat, TextSettings } from './text-format.js';

export const TEXT_FORMATS: Readonly<Record<string, TextFormat>> = {};

/** How the user wants some files read. Plain data. */
export interface TextJob {
  readonly syntax: string;
  readonly settings: TextSettings;
  readonly encoding: string | undefined;
}
