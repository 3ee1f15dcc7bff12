import { map, startWith, identity } from 'rxjs';
import {
  BallparkError,
  columnOfValues,
  findField,
  memberOf,
  quote,
  sameType,
  typeName,
  type Arrival,
  type Batch,
  type NamedType,
  type Table,
} from '@ballpark/core';
import { REPLAYABLE_EVENTS, type EventLog } from './event-log.js';
import type { EventRow, EventTypes } from './event-types.js';

export interface EventStream {
  readonly log: EventLog;
  readonly types: EventTypes;
  readonly expectedRows: number | undefined;
}

const ASSUMES_NO_ORDER =
  'Events come in their own order, so estimates assume that the order does not matter.';
const TOO_LATE = `after the first ${REPLAYABLE_EVENTS} events, when the run can no longer start again. Declare it in types.`;

/** The fields that the table lacks, or has too narrow. */
export function outgrown(fields: readonly NamedType[], { types }: EventStream): NamedType[] {
  const known = new Map(fields.map(({ name, type }) => [name, type]));
  return types.fields.filter(
    ({ name, type }) => !known.has(name) || !sameType(known.get(name) ?? type, type),
  );
}

/** The events, with the types that they have had so far. */
export function eventTable(
  stream: EventStream,
  fields: readonly NamedType[],
  notes: readonly string[],
): Omit<Table, 'guesses'> {
  const { log, types, expectedRows } = stream;
  const isSilent = log.count === 0;
  const leftOut = new Set<string>();

  const read = (events: readonly EventRow[], names: readonly string[]): Batch | undefined => {
    const changed = events.length > 0 ? outgrown(fields, stream) : [];
    const hasAssumedWrongly =
      isSilent && events.length > 0 && fields.length !== types.fields.length;
    if ((changed.length > 0 || hasAssumedWrongly) && log.canReplay) return void log.hold();
    for (const { name, type } of changed) {
      if (names.includes(name))
        throw new BallparkError(
          'SCHEMA_MISMATCH',
          `The column ${quote(name)} needs the type ${typeName(type)} ${TOO_LATE}`,
        );
      if (!fields.some((field) => field.name === name)) leftOut.add(name);
    }
    const columns = names.map((name) => {
      types.check(name);
      return [
        name,
        columnOfValues(
          findField(fields, name),
          events.map((event) => memberOf(event, name)),
        ),
      ] as const;
    });
    return { length: events.length, columns: new Map(columns) };
  };
  const arrivalOf = (events: readonly EventRow[]): Arrival => ({
    numRows: events.length,
    read: (names) => read(events, names),
  });

  return {
    label: 'events',
    fields,
    partitions: [
      {
        numRows: expectedRows ?? 1,
        // An empty batch lets the other inputs of a join show their rows meanwhile.
        reserve: (runId) =>
          log
            .reserve(runId)
            .pipe(isSilent && !log.ending ? startWith([]) : identity, map(arrivalOf)),
      },
    ],
    hasEstimatedRows: true,
    hasUnknownSize: expectedRows === undefined,
    isInOrder: true,
    get warnings() {
      return [
        ...(expectedRows === undefined ? [] : [ASSUMES_NO_ORDER]),
        ...(log.count > (expectedRows ?? Infinity)
          ? [`More events have come than the ${expectedRows} expected, so values are those so far.`]
          : []),
        ...notes,
        ...[...leftOut].map((name) => `${quote(name)} is left out, as it first came ${TOO_LATE}`),
      ];
    },
    statistics: () => undefined,
  };
}
