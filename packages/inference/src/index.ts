export * from './distinct.js';
export * from './estimates.js';
export * from './power-fit.js';
