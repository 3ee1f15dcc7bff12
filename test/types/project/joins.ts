import { col, join, readParquet, selectDistinct, union } from 'ballpark';
import { rowsOf } from './exact.js';

const orders = readParquet<{ id: number; name: string }>('orders.parquet');
const items = readParquet<{ id: number; name: boolean; day: Date }>('items.parquet');

rowsOf(orders.pipe(join(items, { on: 'id' }))).are<{
  id: number;
  name: string;
  name_right: boolean;
  day: Date;
}>();
rowsOf(orders.pipe(join(items, { on: { id: 'id' }, how: 'left', suffix: '2' }))).are<{
  id: number;
  name: string;
  name2: boolean | null;
  day: Date | null;
}>();
rowsOf(orders.pipe(join(items, { on: ['id'], how: 'full' }))).are<{
  id: number | null;
  name: string | null;
  name_right: boolean | null;
  day: Date | null;
}>();
rowsOf(orders.pipe(join(items, { how: 'cross' }))).are<{
  id: number;
  name: string;
  id_right: number;
  name_right: boolean;
  day: Date;
}>();
rowsOf(orders.pipe(join(items, { on: 'id', how: 'anti' }))).are<{ id: number; name: string }>();

rowsOf(orders.pipe(union(orders, orders))).are<{ id: number; name: string }>();
rowsOf(orders.pipe(union(readParquet<{ id: null; name: string }>('more.parquet')))).are<
  { id: number; name: string } | { id: null; name: string }
>();

rowsOf(orders.pipe(selectDistinct())).are<{ id: number; name: string }>();
rowsOf(orders.pipe(selectDistinct('name', { next: col('id').add(1) }))).are<{
  name: string;
  next: number;
}>();

// @ts-expect-error The right side has no such column.
orders.pipe(join(items, { on: { id: 'di' } }));
// @ts-expect-error The left side has no such column.
orders.pipe(join(items, { on: 'day' }));
// @ts-expect-error There is no such kind.
orders.pipe(join(items, { on: 'id', how: 'outer' }));
// @ts-expect-error There is no such column.
orders.pipe(selectDistinct('day'));
