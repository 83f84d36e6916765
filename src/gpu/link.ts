import { makeShaderDataDefinitions, type ShaderDataDefinitions } from 'webgpu-utils';

const files = import.meta.glob<string>('../../wgsl/**/*.wgsl', { query: '?raw', import: 'default', eager: true });
export const WGSL_MODULES = Object.fromEntries(
  Object.entries(files).map(([path, text]) => [path.replace('../../wgsl/', './'), text]),
);

/** What is fixed when a shader is compiled. */
export interface Variant {
  /** For `@if`. One that is left out is false. */
  readonly conditions?: Readonly<Record<string, boolean>>;
  /** For `import constants::NAME`. */
  readonly constants?: Readonly<Record<string, number | string>>;
}

/** A path under wgsl/ without its ending, or the text of a module that imports from there. */
export type ShaderSource = string | { readonly name: string; readonly text: string };

/** The linker looks up the lengths in wgsl/scene.wgsl even for the members that a condition leaves out. */
const UNUSED_LENGTHS = { GRID_COUNT: 1, CLASSIFIED_VOLUMES: 1, MEDIUM_COUNT: 1, SURFACE_COUNT: 1 };

export interface LinkedShader {
  readonly code: string;
  /** Its variables' bindings, and the offsets in its structs. */
  readonly layout: ShaderDataDefinitions;
}

export type Linker = (source: ShaderSource, variant: Variant) => Promise<LinkedShader>;

/** All that the reflection needs to read, in an order in which it knows an array's length before it meets the array. */
const DECLARATIONS = [/^const \w+ = \d+u?;/gm, /^struct \w+ \{[^}]*\}/gm, /@group\([^;]*;/g];

/** It is large, and a command that finds its shaders in its cache never loads it. */
export const loadLinker = () => import('wesl');

export const linkShader: Linker = async (source, variant) => {
  const { link } = await loadLinker();
  const [name, weslSrc] =
    typeof source === 'string'
      ? [source, WGSL_MODULES]
      : [source.name, { ...WGSL_MODULES, [`./${source.name}.wgsl`]: source.text }];
  const [conditions, constants] = [variant.conditions, { ...UNUSED_LENGTHS, ...variant.constants }];
  const { dest: code } = await link({ weslSrc, rootModuleName: `./${name}.wgsl`, conditions, constants });
  const declarations = DECLARATIONS.flatMap((pattern) => code.match(pattern) ?? []);
  return { code, layout: makeShaderDataDefinitions(declarations.join('\n')) };
};
