import { ask, installApp, visit } from './library-support.js';
import { buildApp, launchChromium, serve, ISOLATED } from './support.js';
import { createServer } from 'vite';
import { cpSync, rmSync } from 'node:fs';
const root = installApp();
await buildApp(root, root + '/out');
const b = await launchChromium();
cpSync('node_modules/vega-datasets/data/flights-3m.parquet', root + '/public/flights-3m.parquet');
const s = await serve([root + '/out', root + '/public'], ISOLATED);
const dev = await createServer({ root, logLevel: 'warn', server: { host: '127.0.0.1', port: 0 } });
await dev.listen();
for (const url of [s.url, dev.resolvedUrls!.local[0]]) {
  const v = await visit(b, url);
  console.log(
    await v.page.evaluate(
      `['brotli','br','zstd'].map(f=>{try{new DecompressionStream(f);return f}catch(e){return 0}})`,
    ),
  );
  console.log(
    await ask(v.page, {
      reader: 'readParquet',
      from: 'flights-3m.parquet',
      text: "select origin, avg(delay) d from t where origin ~ 'S.O' group by 1",
    }),
    v.errors,
    [...new Set(v.requests)],
  );
}
await b.close();
await s.close();
await dev.close();
rmSync(root, { recursive: true });
