import { makeShaderDataDefinitions, type ShaderDataDefinitions } from 'webgpu-utils';
import { link } from 'wesl';

const files = import.meta.glob<string>('../../wgsl/**/*.wgsl', { query: '?raw', import: 'default', eager: true });
const modules = Object.fromEntries(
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

export async function linkShader(source: ShaderSource, variant: Variant): Promise<LinkedShader> {
  const [name, weslSrc] =
    typeof source === 'string'
      ? [source, modules]
      : [source.name, { ...modules, [`./${source.name}.wgsl`]: source.text }];
  const [conditions, constants] = [variant.conditions, { ...UNUSED_LENGTHS, ...variant.constants }];
  const { dest: code } = await link({ weslSrc, rootModuleName: `./${name}.wgsl`, conditions, constants });
  // The reflection knows an array's length only if it has met the constant before, and the linker puts those last.
  const lengths = code.match(/^const \w+ = \d+u?;$/gm) ?? [];
  return { code, layout: makeShaderDataDefinitions([...lengths, code].join('\n')) };
}
