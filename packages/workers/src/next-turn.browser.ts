export { macrotask as nextTurn } from '@ballpark/core';
