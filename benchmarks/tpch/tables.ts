import { fileURLToPath } from 'node:url';
import { readParquet, type Edf } from 'ballpark';
import { generateTpch, TPCH_TABLES, type TpchTable } from './generator/index.js';

export type Files = Readonly<Record<TpchTable, string>>;
export type Tables = Readonly<Record<TpchTable, Edf>>;

/** A query as a pipeline. One of them has a parameter that depends on the scale. */
export type Pipeline = (tables: Tables, scale: number) => Edf;

export function dataFolder(name: string): string {
  return fileURLToPath(new URL(`../data/${name}`, import.meta.url));
}

/** Writes the files of a scale if they are not there yet. */
export function tpchFiles(scale: number): Promise<Files> {
  return generateTpch({ scale, folder: dataFolder(`tpch-sf${scale}`) });
}

export function tablesOf(files: Files): Tables {
  return Object.fromEntries(TPCH_TABLES.map((name) => [name, readParquet(files[name])])) as Tables;
}
