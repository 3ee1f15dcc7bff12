import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// What each package may import. Nothing else is allowed, so imports only ever point down.
const LAYERS = {
  core: [],
  inference: [],
  io: ['core'],
  operators: ['core', 'inference'],
  sql: ['core', 'operators'],
  service: ['core', 'operators'],
  react: [],
  workers: ['core', 'io', 'operators'],
  cluster: ['core', 'io', 'operators', 'workers'],
  cli: ['cluster', 'core', 'io', 'operators', 'sql', 'workers'],
};

// The browser build leaves these out, or puts a twin such as `native.browser.ts` in their place.
const NODE_ONLY_FILES = [
  'packages/{cli,cluster}/src/**',
  'packages/io/src/bytes/{find-local-files,local-file}.ts',
  'packages/io/src/bytes/http/transport.ts',
  'packages/io/src/folders/{list-folder,match-glob,table-formats}.ts',
  'packages/io/src/parquet/zlib.ts',
  'packages/io/src/sinks/files/**',
  'packages/io/src/text/native.ts',
  'packages/operators/src/kernels/load-re2.ts',
  'packages/operators/src/memory/machine.ts',
  'packages/workers/src/{error-tracer,threads}.ts',
];

const NODE_MODULES = builtinModules.filter((name) => !name.includes('/')).join('|');
const NODE_GLOBALS = ['Buffer', 'global', 'process', 'require', 'setImmediate'];

function importRule(below, mayUseNode) {
  const allowed = below.length > 0 ? `(?!(${below.join('|')})$)` : '';
  const patterns = [
    { regex: `^(ballpark|@ballpark/${allowed})`, message: 'Imports point down only.' },
    { regex: '^(\\.\\./)+(.*/)?(packages|src|dist)/', message: 'Import a package by its name.' },
    { regex: '^@duckdb/', message: 'DuckDB is for tests and benchmarks.' },
  ];
  if (!mayUseNode) {
    const regex = `^(node:|(${NODE_MODULES})(/|$))`;
    patterns.push({ regex, message: 'This file must also run in a browser.' });
  }
  // The first rule does not see import(), whether as an expression or as a type.
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `:matches(ImportExpression, TSImportType)[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
    message,
  }));
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-globals': mayUseNode ? 'off' : ['error', ...NODE_GLOBALS],
    'no-restricted-syntax': ['error', ...dynamic],
  };
}

export default defineConfig(
  globalIgnores(['**/dist', 'build', 'coverage', 'benchmarks/data', '**/*.generated.ts']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['{src,packages/*/src,examples,benchmarks}/**/*.ts'],
    ignores: ['**/test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  // A new package may import none of the others until it has its place in LAYERS.
  { files: ['packages/*/src/**'], rules: importRule([], false) },
  Object.entries(LAYERS).flatMap(([name, below]) => {
    const source = `packages/${name}/src/**`;
    return [
      { files: [source], rules: importRule(below, false) },
      { files: NODE_ONLY_FILES.map((file) => [source, file]), rules: importRule(below, true) },
    ];
  }),
);
