import type { Pipeline } from '../tables.js';
import { q01 } from './q01.js';
import { q06 } from './q06.js';

export const PIPELINES: Readonly<Record<number, Pipeline>> = { 1: q01, 6: q06 };
