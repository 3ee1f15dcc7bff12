import {
  BallparkError,
  FLOAT64,
  messageOf,
  NULL,
  quote,
  type DataType,
  type NamedType,
} from '@ballpark/core';
import { WHOLE_NUMBER, widenedFor } from '../memory/infer-type.js';

export type EventRow = Readonly<Record<string, unknown>>;

/** Whole numbers so far say nothing of the next, which may come when it is too late to start again. */
function withFloats(type: DataType): DataType {
  if (type.kind === 'list') return { ...type, item: withFloats(type.item) };
  if (type.kind === 'struct')
    return {
      ...type,
      fields: type.fields.map(({ name, type: member }) => ({ name, type: withFloats(member) })),
    };
  return type === WHOLE_NUMBER ? FLOAT64 : type;
}

// Objects that are used as maps would make a type grow for ever, and each event dearer.
const MOST_MEMBERS = 2048;
const MOST_LATE_COLUMNS = 10;

function membersIn(type: DataType): number {
  if (type.kind === 'list') return membersIn(type.item);
  return type.kind === 'struct'
    ? type.fields.reduce((sum, field) => sum + 1 + membersIn(field.type), 0)
    : 0;
}

/** The types that hold all events so far. */
export class EventTypes {
  readonly #types = new Map<string, DataType>();
  /** A member that no column can hold matters only to a query that reads it. */
  readonly #errors = new Map<string, BallparkError>();
  #lateColumns = 0;

  constructor(private readonly declared: ReadonlyMap<string, DataType>) {}

  get fields(): NamedType[] {
    const inferred = [...this.#types].map(([name, type]) => [name, withFloats(type)] as const);
    return [...new Map([...inferred, ...this.declared])].map(([name, type]) => ({ name, type }));
  }

  /** `position` counts events from 1. Of the columns that are too late, a few are noted for a warning. */
  add(event: EventRow, position: number, isTooLate: boolean): void {
    for (const name of Object.keys(event)) {
      const known = this.#types.get(name);
      if (!known && isTooLate && this.#lateColumns++ >= MOST_LATE_COLUMNS) continue;
      try {
        const type =
          this.declared.has(name) || this.#errors.has(name)
            ? (known ?? NULL)
            : widenedFor(known ?? NULL, event[name]);
        if (type === known) continue;
        if (membersIn(type) > MOST_MEMBERS)
          throw new Error(`has had more than ${MOST_MEMBERS} different members`);
        this.#types.set(name, type);
      } catch (error) {
        const message = `In event ${position}, ${quote(name)} ${messageOf(error)}.`;
        this.#errors.set(name, new BallparkError('INVALID_VALUE', message));
        this.#types.set(name, known ?? NULL);
      }
    }
  }

  check(name: string): void {
    if (this.#errors.has(name)) throw this.#errors.get(name);
  }
}
