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
  layering,
);
