import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** A folder of `src/` imports only from the rows below its own. */
const layers = [
  ['cli'],
  ['api'],
  ['campaign', 'report'],
  ['atpg'],
  ['fault'],
  ['logic', 'formats'],
  ['netlist'],
  ['kernel'],
  ['platform'],
  ['diagnostics'],
];

const layerRules = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const barred = layers
      .slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    const pattern = `^(\\.\\.\\x2f)+(${barred.join('|') || '-'})\\x2f`;
    const message = `src/${folder} may import only from the layers below it (docs/architecture.md).`;
    return {
      files: [`src/${folder}/**/*.ts`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex: pattern, message }] }],
        'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${pattern}/]`, message }],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: { URL: 'readonly', process: 'readonly', console: 'readonly' } } },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      eqeqeq: 'error',
    },
  },
  // AssemblyScript has no `import type`.
  { files: ['src/**/assembly/*.ts'], rules: { '@typescript-eslint/consistent-type-imports': 'off' } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'exitCode', 'stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: 'Only src/cli prints or sets the exit status.',
        })),
      ],
    },
  },
  layerRules,
);
