// Compiles the current package's assembly/ and embeds it in a module, so that no bundler has a .wasm file to find.
import { readdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS =
  '-O3 --noAssert --runtime stub --enable simd --importMemory --zeroFilledMemory --use abort= --outFile out.wasm';
const AFTER_MAIN_TABLES = 1 << 14;

async function build(folder, name, ...flags) {
  let binary;
  const { error, stderr } = await asc.main(
    [`${folder}/index.ts`, '--baseDir', process.cwd(), ...FLAGS.split(' '), ...flags],
    { writeFile: (_, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`${error.message}\n${stderr}`);

  writeFileSync(
    `src/wasm/${name}.generated.ts`,
    `export const BINARY: Uint8Array<ArrayBuffer> = new Uint8Array([${binary.join()}]);\n`,
  );
}

await build('assembly', 'binary');
// A folder in it is a module of its own, which loads on demand and shares the memory.
for (const entry of readdirSync('assembly', { withFileTypes: true })) {
  if (entry.isDirectory())
    await build(`assembly/${entry.name}`, entry.name, '--memoryBase', String(AFTER_MAIN_TABLES));
}
