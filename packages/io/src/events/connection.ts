import {
  first,
  firstValueFrom,
  map,
  merge,
  NEVER,
  Observable,
  ReplaySubject,
  takeUntil,
  timer,
} from 'rxjs';
import {
  describeValue,
  invalidArgument,
  isRecord,
  lackingColumnOf,
  NULL,
  quote,
  typeName,
  type BallparkError,
  type Connection,
  type DataType,
  type NamedType,
  type Table,
} from '@ballpark/core';
import { batched } from './batches.js';
import { EventLog } from './event-log.js';
import { eventTable, outgrown, type EventStream } from './event-table.js';
import { EventTypes, type EventRow } from './event-types.js';

export interface EventSettings {
  readonly batchRows: number;
  readonly batchMs: number;
  readonly expectedRows: number | undefined;
  readonly types: ReadonlyMap<string, DataType>;
}

// How long other inputs wait for a first event, if batches are not bounded in time.
const LONGEST_WAIT_MS = 100;

/** A copy, since some streams send one object again and again. */
function copyOf(event: unknown, index: number): EventRow {
  if (isRecord(event)) return { ...event };
  throw invalidArgument(
    `An event is a plain object, but event ${index + 1} is ${describeValue(event)}. Use map() to make one.`,
  );
}

/** One subscription to a stream of events. */
export class EventConnection implements Connection, EventStream {
  readonly log = new EventLog();
  readonly types: EventTypes;
  readonly expectedRows: number | undefined;
  /** Emits with the first batch, or the end. */
  readonly #spoken = new ReplaySubject<void>(1);
  readonly #widenings = new Map<string, string>();
  #isStarted = false;

  constructor(
    private readonly events: Observable<unknown>,
    private readonly settings: EventSettings,
    private readonly closing: Observable<unknown>,
  ) {
    this.types = new EventTypes(settings.types);
    this.expectedRows = settings.expectedRows;
  }

  start(): void {
    if (this.#isStarted) return;
    this.#isStarted = true;
    const { log, types, settings } = this;
    const after =
      <Given>(update: (given: Given) => void) =>
      (given: Given): void => {
        update(given);
        this.#spoken.next();
      };
    this.events
      .pipe(map(copyOf), batched(settings.batchRows, settings.batchMs), takeUntil(this.closing))
      .subscribe({
        next: after((batch: EventRow[]) => {
          batch.forEach((event, i) => types.add(event, log.count + i + 1, !log.canReplay));
          log.add(batch);
        }),
        error: after((error: unknown) => log.end({ error })),
        complete: after<void>(() => log.end({})),
      });
  }

  open(mayWait: boolean): Observable<Table> {
    // The wait ends just after a batch that starts at once would have.
    const patience = mayWait ? NEVER : timer(2 * Math.min(this.settings.batchMs, LONGEST_WAIT_MS));
    return new Observable<Table>((subscriber) => {
      const tables = merge(this.#spoken, patience).pipe(
        first(),
        map(() => this.#tableWith([])),
      );
      tables.subscribe(subscriber);
      // Only now, so that the first batch of a synchronous stream is handled before the second comes.
      this.start();
    });
  }

  #tableWith(assumed: readonly NamedType[]): Table {
    const { log } = this;
    if (log.count === 0 && log.ending && 'error' in log.ending) throw log.ending.error;
    const fields = [...this.types.fields, ...assumed];
    const wasSilent = log.count === 0;
    const revise = (_: AbortSignal, error?: BallparkError): Promise<Table> | Table | undefined => {
      if (error) return wasSilent ? this.#afterError(error, assumed) : undefined;
      for (const { name, type } of wasSilent ? [] : outgrown(fields, this))
        this.#widenings.set(
          name,
          `Later events need ${quote(name)} as ${typeName(type)}, so the schema was widened, and the run started again.`,
        );
      return this.#tableWith([]);
    };
    return Object.assign(eventTable(this, fields, [...this.#widenings.values()]), {
      guesses: { revise },
    });
  }

  /** Before the first event, a stream has any column that is asked of it. */
  #afterError(
    error: BallparkError,
    assumed: readonly NamedType[],
  ): Promise<Table> | Table | undefined {
    if (this.log.count > 0) return this.log.canReplay ? this.#tableWith([]) : undefined;
    const name = lackingColumnOf(error);
    if (name === undefined) {
      const mayBeOurs =
        !this.log.ending && this.types.fields.length === 0 && error.code === 'INVALID_SQL';
      return mayBeOurs ? firstValueFrom(this.#spoken).then(() => this.#tableWith([])) : undefined;
    }
    const isKnown = [...this.types.fields, ...assumed].some((field) => field.name === name);
    return isKnown ? undefined : this.#tableWith([...assumed, { name, type: NULL }]);
  }
}
