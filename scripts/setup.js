// Installs and builds whatever is missing or stale, so that a fresh clone needs no earlier step.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';

const IGNORED = /^(node_modules|dist|test)$|\.generated\.ts$/;

function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !IGNORED.test(name));
  return names.sort().flatMap((name) => filesIn(join(path, name)));
}

function runIfChanged(command, inputs, stamp) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`> ${command}`);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, digest);
}

// No dependency needs its install script. Our own `prepare` is this file, without this step.
if (!process.argv.includes('--no-install'))
  runIfChanged(
    'npm ci --include=dev --ignore-scripts',
    ['package-lock.json'],
    'node_modules/.installed',
  );
runIfChanged(
  'npm run -s build',
  ['package.json', 'package-lock.json', 'tsconfig.base.json', 'scripts', 'src', 'packages'],
  'dist/.built',
);
