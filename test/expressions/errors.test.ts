import { describe, expect, test } from '@jest/globals';
import { aggregate, col, explain, fromRows, lit, select, when, where } from 'ballpark';
import type { Edf, Expr } from 'ballpark';
import { failureOf, rowsOf, valuesOf } from './support.js';

const row = {
  price: 2.5,
  name: 'tea',
  big: 2n ** 63n - 1n,
  wide: '9'.repeat(38),
  day: '9999-12-31',
  bytes: new Uint8Array([0xff]),
  tags: ['a'],
  place: { city: 'Oslo' },
};
const source: Edf = fromRows([row, row], { types: { wide: 'decimal(38,0)', day: 'date' } });

describe('a mistake in a query', () => {
  // explain() reads no rows, so these must all be found without them.
  test.each<[Expr, RegExp]>([
    [col('prise'), /^UNKNOWN_COLUMN: Unknown column "prise". Did you mean "price"\?/],
    [col('NAME').upper(), /^UNKNOWN_COLUMN: .*Did you mean "name"\?/],
    [col('place').field('cty'), /^UNKNOWN_COLUMN: .*Did you mean "city"\?/],
    [col('name').add(1), /^TYPE_MISMATCH: add\(\) needs a number, not name \(string\)/],
    [col('price').upper(), /^TYPE_MISMATCH: upper\(\) needs a string, not price \(float64\)/],
    [col('price').year(), /^TYPE_MISMATCH: year\(\) needs a date or timestamp/],
    [col('price').and(true), /^TYPE_MISMATCH: and\(\) needs a condition/],
    [col('price').eq(col('name')), /^TYPE_MISMATCH: eq\(\) cannot combine price .* with name/],
    [col('day').lt('soon'), /^TYPE_MISMATCH: The text 'soon' is used as date/],
    [col('tags').eq(col('tags')), /^TYPE_MISMATCH: eq\(\) needs a value that can be compared/],
    [when(true, col('day')).otherwise(1), /^TYPE_MISMATCH: when\(\) cannot combine/],
    [col('day').cast('int32'), /^TYPE_MISMATCH: day \(date\) cannot be cast to int32/],
    [col('price').cast('flaot64' as never), /^INVALID_ARGUMENT: .*Did you mean "float64"\?/],
    [col('price').cast('decimal(39,0)'), /^INVALID_ARGUMENT: A decimal has 1 to 38 digits/],
    [col('day').dateTrunc('mnth' as never), /^INVALID_ARGUMENT: .*Did you mean "month"\?/],
    [col('price').round(0.5), /^INVALID_ARGUMENT: round\(\) needs a whole number of places/],
    [col('name').like('a\\', '\\'), /^INVALID_ARGUMENT: The pattern .* ends in its escape/],
    [col('name').isIn('tea' as never), /^INVALID_ARGUMENT: isIn\(\) takes an array of values/],
    [col('price').eq(undefined as never), /^INVALID_ARGUMENT: An expression cannot hold undefined/],
    [lit(new Date(NaN)), /^INVALID_ARGUMENT: An expression has an invalid Date/],
    [lit(2n ** 127n), /^INVALID_ARGUMENT: .*more than 128 bits/],
    [col('price').sum(), /^INVALID_ARGUMENT: sum\(\) cannot be used inside select\(\)/],
  ])('is found before any data is read (%#)', async (value, message) => {
    expect(await failureOf(explain(source.pipe(select({ value }))))).toMatch(message);
  });

  test.each<[(source: Edf) => Edf, RegExp]>([
    [where(col('price')), /^TYPE_MISMATCH: where\(\) needs a condition/],
    [aggregate({ x: col('name').sum() }), /^TYPE_MISMATCH: sum\(\) needs a number/],
    [aggregate({ x: col('price') }), /^INVALID_ARGUMENT: .*"price" must be inside an aggregate/],
    [aggregate({ x: col('price').sum().max() }), /^INVALID_ARGUMENT: .*inside another aggregate/],
  ])('is found in what an operator is given (%#)', async (operator, message) => {
    expect(await failureOf(explain(operator(source)))).toMatch(message);
  });
});

describe('a value that a function refuses', () => {
  test.each<[Expr, RegExp]>([
    [col('name').cast('int32'), /In cast\(name as int32\): 'tea' is not a valid int32. tryCast/],
    [col('big').cast('int32'), /9223372036854775807 is not a valid int32/],
    [col('bytes').cast('string'), /is not a valid string/],
    [col('day').cast('timestamp(ns)'), /9999-12-31 is not a valid timestamp\(ns\)/],
    [col('big').add(1), /In add\(big, 1\): 9223372036854775807 gives a result beyond int64/],
    [col('big').mul(col('big')), /beyond int64/],
    [col('big').neg().sub(1).abs(), /beyond int64/],
    [col('wide').add(1), /beyond decimal\(38,0\)/],
    [col('wide').round(-1), /beyond decimal\(38,0\)/],
    [col('wide').coalesce(0.5), /is not a valid decimal\(38,1\)/],
    [col('day').add(col('big')), /9999-12-31 moves beyond all dates/],
    [col('day').dateAdd(10 ** 13, 'second'), /moves beyond timestamp/],
    [col('price').neg().sqrt(), /-2.5 is negative/],
    [col('price').mul(0).ln(), /0.0 is not above zero/],
    [lit('x').cast('int32'), /'x' is not a valid int32/],
  ])('ends the query with an error that names it (%#)', async (value, message) => {
    const failure = await failureOf(valuesOf(source, value));
    expect(failure).toMatch(/^INVALID_VALUE: /);
    expect(failure).toMatch(message);
  });

  test('includes a sum that outgrows its type', async () => {
    expect(await failureOf(rowsOf(source.pipe(aggregate({ total: col('wide').sum() }))))).toMatch(
      /^INVALID_VALUE: sum\(wide\) gives a result beyond decimal\(38,0\)/,
    );
  });
});
