import {
  BallparkError,
  findField,
  quote,
  sameType,
  suggest,
  typeName,
  type NamedType,
} from '@ballpark/core';
import { firstSpellings } from '../column-names.js';
import { TEXT_FORMATS, type TextJob } from './formats.js';
import type { Selection } from './location.js';
import type { TextFile } from './text-file.js';
import type { Decision, TextFormat } from './text-format.js';

const MOST_TYPOS = 2;
const refusals = new WeakSet<BallparkError>();

/** Whether an error is about values that the rest of the file may yet explain. */
export function isRefusal(error: BallparkError): boolean {
  return refusals.has(error);
}

function combinedEvidence(files: readonly TextFile[], format: TextFormat): Map<string, unknown> {
  const stretches = files.flatMap(({ evidence }) =>
    [...evidence].sort(([a], [b]) => a - b).map(([, stretch]) => stretch),
  );
  const spellings = firstSpellings(
    format.hasHeader ? stretches.map((stretch) => [...stretch.keys()]) : [],
  );
  const combined = new Map<string, unknown>();
  for (const stretch of stretches) {
    for (const [own, evidence] of stretch) {
      const name = spellings.get(own) ?? own;
      combined.set(
        name,
        combined.has(name) ? format.combine(combined.get(name), evidence) : evidence,
      );
    }
  }
  return combined;
}

/** The columns of some files, by what has been examined of them so far. */
export class TextSchema {
  readonly fields: readonly NamedType[];
  readonly warnings: string[] = [];
  readonly #decisions: ReadonlyMap<string, Decision<unknown>>;
  readonly #known: readonly string[];

  constructor(files: readonly TextFile[], { syntax, settings }: TextJob) {
    const format = TEXT_FORMATS[syntax];
    const combined = combinedEvidence(files, format);
    this.#decisions = new Map(
      [...combined].map(([name, evidence]) => [name, format.decide(name, evidence, settings)]),
    );
    this.#known = [...combined.keys()];
    const seen = [...this.#decisions].map(([name, { type }]) => ({ name, type }));
    const spellings = firstSpellings(
      format.hasHeader ? [this.#known, [...settings.types.keys()]] : [],
    );
    const unseen = [...settings.types]
      .filter(([name]) => !combined.has(spellings.get(name) ?? name))
      .map(([name, type]) => ({ name, type }));
    this.fields = [...seen, ...unseen];
    const areAllKnown = format.hasHeader && seen.length > 0 && files.every(({ head }) => head);
    for (const { name } of unseen) {
      if (areAllKnown) findField(seen, name);
      const hint = suggest(name, this.#known, MOST_TYPOS);
      if (hint)
        this.warnings.push(`\`types\` names ${quote(name)}, which no row has had so far.${hint}`);
    }
  }

  select(names: readonly string[]): Selection {
    const columns = names.flatMap((name) => {
      const decision = this.#decisions.get(name);
      if (decision?.refusal === undefined)
        return decision ? [{ name, type: decision.type, reading: decision.reading }] : [];
      const error = new BallparkError('INVALID_VALUE', decision.refusal);
      refusals.add(error);
      throw error;
    });
    const unseen = names
      .filter((name) => !this.#decisions.has(name))
      .map((name) => findField(this.fields, name));
    return { columns, unseen, known: this.#known };
  }

  warningsAbout(name: string): readonly string[] {
    return this.#decisions.get(name)?.warnings ?? [];
  }

  /** Whether a query would fare the same on both. */
  isLike(other: TextSchema): boolean {
    const summaryOf = (schema: TextSchema): string =>
      JSON.stringify(
        schema.fields.map(({ name, type }) => [
          name,
          typeName(type),
          !schema.#decisions.get(name)?.refusal,
        ]),
      );
    return summaryOf(this) === summaryOf(other);
  }

  /** A warning for each column that is new or wider. */
  changesSince({ fields }: TextSchema): string[] {
    const before = new Map(fields.map(({ name, type }) => [name, type]));
    return this.fields.flatMap(({ name, type }): string[] => {
      const old = before.get(name);
      if (old && sameType(old, type)) return [];
      const cause = !old
        ? 'is not in the first rows'
        : old.kind === 'null'
          ? 'has no value in the first rows'
          : `has later values that do not fit ${typeName(old)}`;
      return [
        `The column ${quote(name)} ${cause}, so the schema was widened to hold it as ${typeName(type)}, and the run started again.`,
      ];
    });
  }
}
