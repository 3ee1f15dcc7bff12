export * from './distinct.js';
export * from './estimates.js';
export * from './power-fit.js';
export * from './intervals.js';
export * from './replicates.js';
export * from './student.js';
export * from './unseen-groups.js';
