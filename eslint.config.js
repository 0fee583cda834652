import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of lib/, from the top down. Each imports only from those after it, types included. */
const LAYERS = 'cli testing jobs debug extras mpi vendors core loader errors'.split(' ');

const layerRules = LAYERS.slice(1).map((layer, index) => ({
  target: `lib/${layer}`,
  from: LAYERS.slice(0, index + 1).map((above) => `lib/${above}`),
  message: 'A layer imports only from those below it; see docs/architecture.md.',
}));

const publicNamesRule = {
  target: LAYERS.slice(LAYERS.indexOf('mpi')).map((layer) => `lib/${layer}`),
  from: 'lib/index.ts',
  message: 'index.ts holds the layers above this one too. Import from the file that has the name.',
};

export default defineConfig(
  { ignores: ['build', 'dist', 'prebuilds', '**/assembly'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      // tsc reports undefined names, and knows Node's globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      // Each chapter adds its methods to a class by merging an interface into it.
      '@typescript-eslint/no-unsafe-declaration-merging': 'off',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
    },
  },
  {
    files: ['lib/**', 'scripts/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.js'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        { basePath: import.meta.dirname, zones: [...layerRules, publicNamesRule] },
      ],
      // The rule above does not see a type that is imported in place.
      'no-restricted-syntax': [
        'error',
        { selector: 'TSImportType', message: 'Use `import type` at the top of the file.' },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
