import {
  BallparkError,
  callUser,
  columnOfValues,
  describeValue,
  Frame,
  isRecord,
  jsReader,
  LazyColumn,
  memberOf,
  quote,
  sameType,
  type NamedType,
} from '@ballpark/core';

export const OWNER = 'The function of mapPartitions()';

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

/** A column that keeps its type stays as it is stored, since JavaScript values would lose digits. */
export function frameOfTaken(
  taken: Frame,
  inputs: readonly NamedType[],
  outputs: readonly NamedType[],
): Frame {
  const columnFor = (output: NamedType): LazyColumn => {
    const { name } = output;
    const input = inputs.find((field) => field.name === name);
    if (!input) throw misshapen(`returned a take(), which has no column ${quote(name)}`);
    if (sameType(input.type, output.type)) return taken.lazy(name);
    const valueAt = jsReader(taken.column(name), input.type);
    const converted = columnOfValues(
      output,
      Array.from({ length: taken.length }, (_, row) => valueAt(row)),
    );
    return LazyColumn.of(() => converted);
  };
  const columns = new Map(outputs.map((output) => [output.name, columnFor(output)]));
  const { variant } = taken;
  return new Frame(
    taken.length,
    columns,
    variant && ((other, rows) => frameOfTaken(variant(other, rows), inputs, outputs)),
  );
}

/** From an array of rows, or an object of columns. */
export function frameOfValues(result: unknown, outputs: readonly NamedType[]): Frame {
  let valuesOf: (name: string) => readonly unknown[];
  if (Array.isArray(result)) {
    const stray = result.findIndex((row) => !isRecord(row));
    if (stray >= 0) throw misshapen(`returned ${describeValue(result[stray])} as a row`);
    checkNames(new Set(result.flatMap((row: object) => Object.keys(row))), outputs);
    valuesOf = (name) => callUser(OWNER, () => result.map((row: object) => memberOf(row, name)));
  } else if (isRecord(result)) {
    checkNames(Object.keys(result), outputs);
    valuesOf = (name) => {
      const values = callUser(OWNER, () => memberOf(result, name));
      if (!Array.isArray(values) && !ArrayBuffer.isView(values))
        throw misshapen(`returned no array for ${quote(name)}`);
      return Array.from(values as ArrayLike<unknown>);
    };
  } else {
    // The promise of an async function may yet reject, which unheard would end the process.
    Promise.resolve(result).catch(() => undefined);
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
