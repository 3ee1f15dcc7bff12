// Rolls the packages' declarations up into one file for each entry point.
import { readFileSync, writeFileSync } from 'node:fs';
import { ENTRIES, extract } from './extract.js';

for (const [name, entry] of Object.entries(ENTRIES)) {
  const output = `dist/${name}.d.ts`;
  extract(entry, {
    dtsRollup: { enabled: true, untrimmedFilePath: '', publicTrimmedFilePath: output },
  });
  const values = Object.keys(await import(`../dist/${name}.js`));
  writeFileSync(output, withTypeExports(readFileSync(output, 'utf8'), values));
}

/**
 * A user's own declarations must be able to name any type that ours lead to, so the private ones are
 * exported behind an underscore. A class that is public only as a type must not look like a value.
 */
function withTypeExports(text, values) {
  const hidden = [...text.matchAll(/^declare (?:type|interface|class) (\w+)/gm)];
  const names = hidden.map(([, name]) => `${name} as _${name}`);
  const declarations = text.replace(/^export (declare class (\w+))/gm, (whole, bare, name) => {
    if (values.includes(name)) return whole;
    names.push(name);
    return bare;
  });
  const note =
    '// Names that start with an underscore are for the compiler, and may change at any time.';
  return `${declarations}\n${note}\nexport type {\n  ${names.join(',\n  ')},\n};\n`;
}
