export { useEdf, type EdfResult, type EdfStatus } from './use-edf.js';
