import base from './jest.config.js';

// These start redis-server, so `npm test` leaves them out.
export default {
  ...base,
  testMatch: ['<rootDir>/test-cluster/*.test.ts'],
  maxWorkers: 1,
  testTimeout: 120_000,
};
