import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of src/, highest first. A folder imports only from those below it. */
const LAYERS = ['server', 'pgroup', 'dsp', 'scheduler', 'memory', 'atomics-sync', 'wasm'];

const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const above = (layer) => ({
  regex: `^(\\.\\./)+(${LAYERS.slice(0, LAYERS.indexOf(layer)).join('|')})/`,
  message: 'Imports point down the layers only: see docs/architecture.md.',
});

const families = readdirSync(new URL('src/dsp/ugens/', import.meta.url)).filter((it) => !it.includes('.'));
const aFamily = {
  regex: `^(\\.\\./)+(ugens/)?(${families.join('|')})/`,
  message: 'What UGen families share belongs in src/dsp/vocabulary/.',
};

const layering = [
  ...LAYERS.slice(1).map((layer) => forbid(`src/${layer}/**`, above(layer))),
  forbid('src/dsp/{ugens,vocabulary}/**', above('dsp'), aFamily),
];

export default [
  { ignores: ['dist', '.tap', 'native/build'] },
  js.configs.recommended,
  ...tseslint.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  { files: ['bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...layering,
];
