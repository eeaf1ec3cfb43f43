import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';
import { importCycles } from './scripts/import-cycles.js';
import { importDirections } from './scripts/import-directions.js';

const SOURCE = ['lib', 'functions', 'infra', 'local', 'cli', 'console'].map((folder) => `${folder}/**/*.{ts,tsx}`);

export default defineConfig(
  { ignores: ['dist', '.capgw', 'cdk.out'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    plugins: { layout: { rules: { 'import-cycles': importCycles, 'import-directions': importDirections } } },
    rules: { 'layout/import-cycles': 'error' },
  },
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: SOURCE,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'layout/import-directions': 'error',
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['lib/{cap,geo,channels,gateway}/**/*.ts'],
    rules: { 'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: 'Pass the time in.' }] },
  },
);
