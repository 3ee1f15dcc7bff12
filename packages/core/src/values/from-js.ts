// `instanceof` would fail for a value from another realm, such as an iframe or a test sandbox.
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && tagOf(value) === 'Date';
}

export function isByteArray(value: unknown): value is Uint8Array {
  return typeof value === 'object' && tagOf(value) === 'Uint8Array';
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && tagOf(value) === 'Object';
}
