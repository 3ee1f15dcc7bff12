// See scripts/aliases.js.
declare module 'mathjs/probability' {
  export function lgammaNumber(value: number): number;
}
