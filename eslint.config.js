import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import imports, { createNodeResolver } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src/, lowest first. Each may import only those before it. */
const LAYERS =
  `sys wire policy exec graphics compositor protocols xwayland vulkan render gpu client backend guard
  daemon automation testing cli`.split(/\s+/);

/** Earlier folders that a layer must not know either. */
const SERVER = ['compositor', 'protocols', 'xwayland'];
const APART = {
  graphics: ['wire', 'policy', 'exec'],
  vulkan: ['wire', 'policy', 'exec', ...SERVER],
  render: ['wire', 'policy', 'exec', ...SERVER],
  gpu: ['wire', 'policy', 'exec', ...SERVER, 'render'],
  client: [...SERVER, 'render'],
  backend: ['policy', 'exec', ...SERVER, 'gpu'],
  guard: ['graphics', ...SERVER, 'vulkan', 'render', 'gpu', 'backend'],
  daemon: ['gpu'],
  automation: ['protocols', 'xwayland', 'gpu'],
  testing: ['gpu'],
  cli: ['gpu'],
};

const layering = LAYERS.map((layer, index) => {
  const banned = [...LAYERS.slice(index + 1), ...(APART[layer] ?? [])];
  const source = `/^(\\.\\.\\W)+(${banned.join('|')})\\W/`;
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration)[source.value=${source}]`;
  const message = `src/${layer} may not import this folder: see docs/architecture.md.`;
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-syntax': ['error', { selector, message }] } };
});

/** What a test may not do, because it could hang or depend on the machine's speed. */
const WAIT = 'Use test/support/wait.js, where every wait has a deadline and says what it waited for.';
const PROCESSES =
  'Use test/support/processes.js, where no process can outlive its test or hang its teardown.';
const trustedTests = {
  files: ['test/**/*.js'],
  ignores: [
    'test/support/{wait,processes}.js',
    'test/release/*/examples/**',
    // These start a virtual machine or a whole suite, or act as a device. They are not tests.
    'test/vm/{machine,run,screen,shell,guest/devices}.js',
    'test/wlcs/run.js',
  ],
  rules: {
    'no-restricted-globals': [
      'error',
      ...['setTimeout', 'setInterval'].map((name) => ({ name, message: WAIT })),
    ],
    'no-restricted-imports': [
      'error',
      { name: 'node:timers', message: WAIT },
      { name: 'node:timers/promises', allowImportNames: ['setImmediate'], message: WAIT },
      { name: 'node:events', importNames: ['once'], message: WAIT },
      { name: 'node:child_process', importNames: ['spawn', 'exec', 'execFile', 'fork'], message: PROCESSES },
    ],
    'no-restricted-syntax': [
      'error',
      { selector: 'NewExpression[callee.name="Promise"]', message: WAIT },
      {
        selector: 'AwaitExpression > CallExpression[callee.property.name="next"][arguments.length=0]',
        message: WAIT,
      },
      {
        selector: 'WhileStatement AwaitExpression > CallExpression[callee.name="setImmediate"]',
        message: WAIT,
      },
      {
        selector:
          'CallExpression[callee.property.name="teardown"] CallExpression[callee.object.name="process"][callee.property.name="kill"][arguments.length>0]',
        message: PROCESSES,
      },
    ],
  },
};

export default defineConfig(
  globalIgnores(['dist', 'build', '.tap']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': imports },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  {
    files: ['{test,bench,scripts}/**/*.js'],
    plugins: { 'import-x': imports },
    settings: { 'import-x/resolver-next': [createNodeResolver()] },
    rules: { 'import-x/no-unresolved': 'error', 'import-x/named': 'error' },
  },
  trustedTests,
  {
    // The library's classes get methods from the table of calls, and their types from an interface of the same name.
    files: ['src/testing/**'],
    rules: {
      '@typescript-eslint/no-unsafe-declaration-merging': 'off',
      '@typescript-eslint/no-empty-object-type': 'off',
    },
  },
  layering,
);
