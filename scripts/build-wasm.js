// Compiles the current package's assembly/ and embeds it in a module, so that no bundler has a .wasm file to find.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags =
  '-O3 --noAssert --runtime stub --enable simd --importMemory --use abort= --outFile out.wasm';

let binary;
const { error, stderr } = await asc.main(
  ['assembly/index.ts', '--baseDir', process.cwd(), ...flags.split(' ')],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`${error.message}\n${stderr}`);

writeFileSync(
  'src/wasm/binary.generated.ts',
  `export const BINARY: Uint8Array<ArrayBuffer> = new Uint8Array([${binary.join()}]);\n`,
);
