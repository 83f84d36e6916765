import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, top row first. Each imports only from the rows below its own. */
const ROWS = [
  ['app', 'cli'],
  ['node'],
  ['index'],
  ['library'],
  ['figure'],
  ['render'],
  ['stream'],
  ['load'],
  ['gpu', 'formats'],
  ['scene'],
  ['volume', 'optics', 'mesh'],
  ['base'],
];

/** The others run in a browser. */
const NODE_FOLDERS = ['cli', 'node'];

const layers = ROWS.flatMap((row, depth) =>
  row.map((folder) => {
    const forbidden = ROWS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [
      {
        regex: `^(\\.\\./)+(${forbidden.join('|')})(/|\\.ts$)`,
        message: 'Import only from lower rows: see docs/architecture.md.',
      },
      ...(NODE_FOLDERS.includes(folder)
        ? []
        : [{ regex: '^node:|^(\\.\\./)+node/', message: 'Only cli/ and node/ may use Node.' }]),
    ];
    return {
      files: [`src/${folder}/**`, `src/${folder}.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

/** A command that goes straight to the device is in no error scope, so nobody would hear of its failure. */
const scopedCommands = {
  files: ['src/**'],
  ignores: ['src/gpu/**'],
  rules: {
    'no-restricted-syntax': [
      'error',
      {
        selector: "MemberExpression[object.property.name='device'][property.name=/^(queue|create(?!.*Async$))/]",
        message: "Use Gpu's own methods (createBuffer, createTexture, writeBuffer, submit), or gpu.commands.",
      },
    ],
  },
};

export default typescript.config(
  { ignores: ['dist', 'data'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  { files: ['tests/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  layers,
  scopedCommands,
);
