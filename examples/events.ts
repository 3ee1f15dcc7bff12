// Running totals over an existing Rx stream, joined to a table: npx tsx examples/events.ts
import { aggregate, col, fromEvents, fromRows, join, orderBy } from 'ballpark';
import { interval, map, take } from 'rxjs';

const orders = interval(2).pipe(
  map((i) => ({ shop: i % 3, amount: i })),
  take(150),
);
const shops = fromRows(['Lima', 'Oslo', 'Oslo'].map((city, shop) => ({ shop, city })));

fromEvents(orders)
  .pipe(
    join(shops, { on: 'shop' }),
    aggregate({ revenue: col('amount').sum() }, { by: ['city'] }),
    orderBy('city'),
  )
  .subscribe((state) =>
    console.log(JSON.stringify({ isFinal: state.isFinal, rows: state.rows() })),
  );
