export function label(x: number, y: number, anchor: string, text: string): string {
  const escaped = text.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped}</text>`;
}

export function placed(x: number, y: number, drawing: string): string {
  return `<g transform="translate(${x},${y})">\n${drawing}\n</g>`;
}

export function svgImage(width: number, height: number, parts: readonly string[]): string {
  const size = `width="${width}" height="${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="#fff"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
