// C0, DEL, C1, the line and paragraph separators, and the marks that reorder text.
const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escaped(control: string): string {
  return SHORT_ESCAPES[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Spells out, as JSON would, each character that could drive a terminal. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, escaped);
}
