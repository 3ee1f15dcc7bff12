import { ALIASES } from './scripts/aliases.js';

export default {
  testEnvironment: 'node',
  testMatch: ['**/test/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/benchmarks/data'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  // Sources import each other by the name that a compiled file would have.
  moduleNameMapper: { ...ALIASES, '^(\\.{1,2}/.*)\\.js$': '$1' },
  maxWorkers: '100%',
  testTimeout: 60_000,
};
