import { threadId } from 'node:worker_threads';

export default function twoLargestOfEachOrder({ columns: { id, item, qty }, take }) {
  const rows = [...id.keys()].sort((a, b) => id[a] - id[b] || qty[b] - qty[a] || item[a] - item[b]);
  return take(rows.filter((row, i) => i < 2 || id[rows[i - 2]] !== id[row]));
}

export function thread() {
  return [{ thread: threadId }];
}

export function fails() {
  throw new Error('out of stock');
}
