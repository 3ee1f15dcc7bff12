import base from './jest.config.js';

// These need Chromium, so `npm test` leaves them out.
export default {
  ...base,
  testMatch: ['<rootDir>/test-browser/*.test.ts'],
  maxWorkers: 1,
  testTimeout: 120_000,
};
