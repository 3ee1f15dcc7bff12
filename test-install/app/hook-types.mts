import { readParquet } from 'ballpark';
import { useEdf } from 'ballpark/react';

export const useSales = (path: string) => useEdf(() => readParquet<{ shop: string }>(path), [path]);

export const shop: string | undefined = useSales('sales.parquet').state?.rows()[0].shop;
// @ts-expect-error There is no such status.
export const isDone = useSales('sales.parquet').status === 'done';
