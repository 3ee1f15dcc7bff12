import {
  quote,
  sameType,
  typeName,
  type DataType,
  type ErrorCode,
  type NamedType,
} from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import type { FileGuesses, FileTable } from '../file-source.js';
import { holdsType } from '../merge-fields.js';
import type { ShareReport } from './shares.js';

// What a query may fail with only because a column is missing, or its type too narrow.
const CURABLE: readonly ErrorCode[] = [
  'UNKNOWN_COLUMN',
  'TYPE_MISMATCH',
  'SCHEMA_MISMATCH',
  'INVALID_VALUE',
  'INVALID_SQL',
  'INVALID_ARGUMENT',
];

function hasNullType(type: DataType): boolean {
  if (type.kind === 'struct') return type.fields.some((member) => hasNullType(member.type));
  if (type.kind === 'list') return hasNullType(type.item);
  return type.kind === 'map' ? hasNullType(type.value) : type.kind === 'null';
}

/** The columns of a sample of the files, taken for those of all until a file shows otherwise. */
export class SchemaGuess implements FileGuesses {
  readonly warnings: string[];
  readonly #types: ReadonlyMap<string, DataType>;
  readonly #accepted = new Set<string>();
  #whole: FileTable | undefined;

  constructor(
    private readonly guessed: Pick<FileTable, 'fields' | 'warnings'>,
    private readonly openAll: (signal: AbortSignal) => Promise<FileTable>,
  ) {
    this.warnings = [...guessed.warnings];
    this.#types = new Map(guessed.fields.map(({ name, type }) => [name, type]));
  }

  accept(file: FileRef, json: string): boolean {
    if (this.#accepted.has(json)) return true;
    const { fields, warnings } = JSON.parse(json) as ShareReport;
    if (this.#firstMisfit(fields)) return false;
    this.#accepted.add(json);
    const narrower = fields.flatMap(({ name, type }) => {
      const wider = this.#types.get(name) as DataType;
      if (type.kind === 'null' || sameType(type, wider)) return [];
      return `The column ${quote(name)} is ${typeName(type)} in ${quote(file.name)}, and is read as ${typeName(wider)}.`;
    });
    this.warnings.push(...warnings, ...narrower);
    return true;
  }

  /** A filter on a column without a type passes nothing, so the plan may have read no file at all. */
  confirm(signal: AbortSignal): Promise<boolean> | undefined {
    if (!this.guessed.fields.some(({ type }) => hasNullType(type))) return undefined;
    return this.#wholeTable(signal).then(({ fields }) => !this.#firstMisfit(fields));
  }

  async revise(signal: AbortSignal, error?: { code: ErrorCode }): Promise<FileTable | undefined> {
    if (error && !CURABLE.includes(error.code)) return undefined;
    const whole = await this.#wholeTable(signal);
    const misfit = this.#firstMisfit(whole.fields);
    if (!misfit) return error ? undefined : whole;
    const change = this.#types.has(misfit.name)
      ? `made ${quote(misfit.name)} ${typeName(misfit.type)}`
      : `added the column ${quote(misfit.name)}`;
    const warning = `The schema of ${whole.label} widened once all files were opened, which ${change}.`;
    return { ...whole, warnings: [...whole.warnings, warning] };
  }

  async #wholeTable(signal: AbortSignal): Promise<FileTable> {
    return (this.#whole ??= await this.openAll(signal));
  }

  #firstMisfit(fields: readonly NamedType[]): NamedType | undefined {
    return fields.find(({ name, type }) => {
      const guessed = this.#types.get(name);
      return !guessed || !holdsType(guessed, type);
    });
  }
}
