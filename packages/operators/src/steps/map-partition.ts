import {
  BallparkError,
  callUser,
  columnOfValues,
  describeValue,
  findField,
  Frame,
  isRecord,
  jsReader,
  memberOf,
  messageOf,
  quote,
  suggest,
  toRows,
  type AnyRow,
  type NamedType,
} from '@ballpark/core';

/** Some rows of a partition, from its `take`. */
export interface TakenRows<Row> {
  readonly numRows: number;
  /** Exists for the compiler only. */
  readonly $row?: Row;
}

/** What the function of `mapPartitions` is given. It is only valid during the call. */
export interface PartitionView<Row = AnyRow> {
  readonly numRows: number;
  /** Each column as an array of the values that `rows()` would give, made when first read. */
  readonly columns: { readonly [Name in keyof Row]: Row[Name][] };
  rows(): Row[];
  /** The rows at these positions, exactly as they are stored, to be returned as the result. */
  take(positions: ArrayLike<number>): TakenRows<Row>;
}

/** Rows, or columns of equal length, or some of the partition's own rows. */
export type PartitionResult<Row> =
  readonly Row[] | { readonly [Name in keyof Row]: ArrayLike<Row[Name]> } | TakenRows<Row>;

export type PartitionFunction<In = AnyRow, Out = In> = (
  partition: PartitionView<In>,
) => PartitionResult<Out>;

export interface ModuleExport {
  readonly url: string;
  readonly name: string;
}

export interface MapPartitionStep {
  readonly kind: 'mapPartition';
  readonly mapper: PartitionFunction | ModuleExport;
  readonly inputs: readonly NamedType[];
  readonly outputs: readonly NamedType[];
}

const OWNER = 'The function of mapPartitions()';
const loaded = new Map<string, PartitionFunction>();
const takenFrames = new WeakMap<object, Frame>();

export async function loadFunction(mapper: MapPartitionStep['mapper']): Promise<void> {
  if (typeof mapper === 'function' || loaded.has(JSON.stringify(mapper))) return;
  const { url, name } = mapper;
  const exports = (await import(url).catch((cause: unknown) => {
    throw new BallparkError('FUNCTION_FAILED', `Cannot load ${quote(url)}: ${messageOf(cause)}`, {
      cause,
    });
  })) as AnyRow;
  if (typeof exports[name] !== 'function') {
    const hint = suggest(name, Object.keys(exports));
    throw new BallparkError(
      'FUNCTION_FAILED',
      `${quote(url)} exports no function ${quote(name)}.${hint}`,
    );
  }
  loaded.set(JSON.stringify(mapper), exports[name] as PartitionFunction);
}

function viewOf(frame: Frame, fields: readonly NamedType[], isOpen: () => boolean): PartitionView {
  const open = (): Frame => {
    if (!isOpen())
      throw new BallparkError(
        'INVALID_ARGUMENT',
        'A partition was used after its function had returned.',
      );
    return frame;
  };
  const columns = {};
  for (const { name, type } of fields) {
    let values: unknown[] | undefined;
    const read = (): unknown[] => {
      const valueAt = jsReader(open().column(name), type);
      return Array.from({ length: frame.length }, (_, row) => valueAt(row));
    };
    Object.defineProperty(columns, name, { enumerable: true, get: () => (values ??= read()) });
  }
  return {
    numRows: frame.length,
    columns,
    rows: () => toRows(fields, [open().toBatch()]),
    take: (positions) => {
      const stray = Array.from(positions).findIndex(
        (row) => !(Number.isInteger(row) && row >= 0 && row < frame.length),
      );
      if (stray >= 0)
        throw new RangeError(`take() has no row ${positions[stray]} among ${frame.length}`);
      const taken = { numRows: positions.length };
      takenFrames.set(taken, open().take(Int32Array.from(positions)));
      return taken;
    },
  };
}

function misshapen(problem: string): BallparkError {
  return new BallparkError('FUNCTION_FAILED', `${OWNER} ${problem}.`);
}

function checkNames(returned: Iterable<string>, outputs: readonly NamedType[]): void {
  const names = outputs.map(({ name }) => name);
  const stray = [...returned].find((name) => !names.includes(name));
  if (stray === undefined) return;
  throw misshapen(
    `returned the column ${quote(stray)}, which is not among its outputs. List them all in "types"`,
  );
}

function frameFrom(
  result: unknown,
  { inputs, outputs }: Pick<MapPartitionStep, 'inputs' | 'outputs'>,
): Frame {
  const taken = takenFrames.get(result as object);
  if (taken && inputs === outputs) return taken;
  if (taken)
    return frameFrom(
      toRows(
        outputs.map(({ name }) => findField(inputs, name)),
        [taken.toBatch()],
      ),
      { inputs, outputs },
    );
  let valuesOf: (name: string) => readonly unknown[];
  if (Array.isArray(result)) {
    const stray = result.findIndex((row) => !isRecord(row));
    if (stray >= 0) throw misshapen(`returned ${describeValue(result[stray])} as a row`);
    checkNames(new Set(result.flatMap((row: object) => Object.keys(row))), outputs);
    valuesOf = (name) => result.map((row: object) => memberOf(row, name));
  } else if (isRecord(result)) {
    checkNames(Object.keys(result), outputs);
    valuesOf = (name) => {
      const values = memberOf(result, name);
      if (!Array.isArray(values) && !ArrayBuffer.isView(values))
        throw misshapen(`returned no array for ${quote(name)}`);
      return Array.from(values as ArrayLike<unknown>);
    };
  } else {
    throw misshapen(
      `must return rows, columns or a take(), at once, and not ${describeValue(result)}`,
    );
  }
  const columns = outputs.map(
    (field) => [field.name, columnOfValues(field, valuesOf(field.name))] as const,
  );
  const { length } = columns[0][1];
  if (columns.some(([, column]) => column.length !== length))
    throw misshapen('returned columns of different lengths');
  return Frame.of({ length, columns: new Map(columns) });
}

export function mapPartition(frame: Frame, step: MapPartitionStep): Frame {
  if (frame.length === 0) return frameFrom([], step);
  const mapper =
    typeof step.mapper === 'function'
      ? step.mapper
      : (loaded.get(JSON.stringify(step.mapper)) as PartitionFunction);
  let isOpen = true;
  try {
    return frameFrom(
      callUser(OWNER, () => mapper(viewOf(frame, step.inputs, () => isOpen))),
      step,
    );
  } finally {
    isOpen = false;
  }
}
