// Compiles assembly/ and embeds it in a module, so that no bundler has a .wasm file to find.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const flags =
  '-O3 --noAssert --runtime stub --enable simd --importMemory --use abort= --outFile decoders.wasm';

let binary;
const { error, stderr } = await asc.main(
  ['assembly/index.ts', '--baseDir', here('.'), ...flags.split(' ')],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`${error.message}\n${stderr}`);

writeFileSync(
  here('src/wasm/binary.generated.ts'),
  `export const BINARY: Uint8Array<ArrayBuffer> = new Uint8Array([${binary.join()}]);\n`,
);
