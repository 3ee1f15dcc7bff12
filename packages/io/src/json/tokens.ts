export enum Byte {
  /** Stands for the end of the file. */
  End = -1,
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Point = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  UpperE = 69,
  UpperT = 84,
  UpperZ = 90,
  OpenList = 91,
  Backslash = 92,
  CloseList = 93,
  LowerE = 101,
  LowerU = 117,
  OpenObject = 123,
  CloseObject = 125,
}

/** What a value is by its spelling alone. */
export enum Token {
  Null,
  False,
  True,
  Integer,
  Float,
  String,
  EscapedString,
  List,
  Object,
}

/** Where a value lies in the bytes, with any quotes. */
export interface Span {
  token: Token;
  start: number;
  end: number;
}

export function isDigit(byte: number): boolean {
  return byte >= Byte.Zero && byte <= Byte.Nine;
}

export function isLineBreak(byte: number): boolean {
  return byte === Byte.LineFeed || byte === Byte.Return;
}

export function isBlank(byte: number): boolean {
  return byte === Byte.Space || byte === Byte.Tab || isLineBreak(byte);
}

export function isString(token: Token): boolean {
  return token === Token.String || token === Token.EscapedString;
}

export function startsWith(bytes: Uint8Array, at: number, prefix: Uint8Array): boolean {
  if (at + prefix.length > bytes.length) return false;
  for (let i = 0; i < prefix.length; i++) if (bytes[at + i] !== prefix[i]) return false;
  return true;
}
