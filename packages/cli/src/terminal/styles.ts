export type Style = (text: string) => string;

export interface Styles {
  readonly bold: Style;
  readonly dim: Style;
  readonly accent: Style;
  readonly warning: Style;
}

interface Stream {
  readonly isTTY?: boolean | undefined;
}

function style(on: number, off: number): Style {
  return (text) => `\x1b[${on}m${text}\x1b[${off}m`;
}

const unchanged: Style = (text) => text;

export const PLAIN: Styles = {
  bold: unchanged,
  dim: unchanged,
  accent: unchanged,
  warning: unchanged,
};

const COLOURED: Styles = {
  bold: style(1, 22),
  dim: style(2, 22),
  accent: style(36, 39),
  warning: style(33, 39),
};

export function takesControlCodes(stream: Stream, env = process.env): boolean {
  return stream.isTTY === true && env.TERM !== 'dumb';
}

export function stylesFor(stream: Stream, env = process.env): Styles {
  return takesControlCodes(stream, env) && !env.NO_COLOR ? COLOURED : PLAIN;
}
