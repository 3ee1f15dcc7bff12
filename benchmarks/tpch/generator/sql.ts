/** The text of an SQL expression or query. */
export type Sql = string;

export function stringLiteral(text: string): Sql {
  return `'${text.replaceAll("'", "''")}'`;
}

export function listLiteral(values: readonly string[]): Sql {
  return `[${values.map(stringLiteral).join(', ')}]`;
}

/** A relation whose one BIGINT column counts from 1, streamed in ascending order. */
export function countTo(last: number, column: string): Sql {
  return `generate_series(1, ${last}) AS counter(${column})`;
}

/** Amounts are computed in whole hundredths, so that no rounding enters. */
export function decimalFromHundredths(hundredths: Sql): Sql {
  return `((${hundredths})::DECIMAL(15, 0) * 0.01)::DECIMAL(15, 2)`;
}

/** A name such as `Clerk#000000951`. */
export function numberedName(prefix: string, number: Sql): Sql {
  return `'${prefix}#' || lpad((${number})::VARCHAR, 9, '0')`;
}
