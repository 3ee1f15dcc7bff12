import base from './jest.config.js';

// These install from the npm registry and build the package anew, so `npm test` leaves them out.
export default {
  ...base,
  testMatch: ['<rootDir>/test-install/*.test.ts'],
  maxWorkers: 1,
  testTimeout: 180_000,
};
