export * from './estimates.js';
