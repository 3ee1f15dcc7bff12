import { ALIASES } from './scripts/aliases.js';

export default {
  testEnvironment: 'node',
  testMatch: ['**/test/**/*.test.{ts,tsx}'],
  modulePathIgnorePatterns: ['<rootDir>/benchmarks/data'],
  extensionsToTreatAsEsm: ['.ts', '.tsx'],
  transform: {
    '\\.tsx?$': [
      '@swc/jest',
      { jsc: { target: 'es2022', transform: { react: { runtime: 'automatic' } } } },
    ],
  },
  // Sources import each other by the name that a compiled file would have.
  moduleNameMapper: { ...ALIASES, '^(\\.{1,2}/.*)\\.js$': '$1' },
  maxWorkers: '100%',
  testTimeout: 60_000,
};
