import { existsSync, writeFileSync } from 'node:fs';

const after = (fault) => (partition) => (fault(), partition.rows());
const raise = (value) => () => {
  throw value;
};

export const harmless = after(() => undefined);
export const exits = after(() => process.exit(3));
export const exitsLater = after(() => setTimeout(() => process.exit(3)));
export const exitsOnce = after(() => {
  if (existsSync(process.env.MARK)) return;
  writeFileSync(process.env.MARK, '');
  process.exit(3);
});
export const fillsHeap = after(() => {
  for (const kept = []; ;) kept.push(new Array(10_000).fill(0.5));
});
export const throwsSoon = after(() => setTimeout(raise(new Error('late'))));
export const throwsLater = after(() => setTimeout(raise(new Error('late')), 20));
export const throwsBareLater = after(() => setImmediate(raise(Object.create(null))));
export const rejects = after(() => Promise.reject(new Error('unheard')));
export const throwsUnclonable = after(raise({ message: 'odd', stack: () => undefined }));
