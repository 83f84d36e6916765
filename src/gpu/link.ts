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

export async function linkShader(source: ShaderSource, { conditions, constants }: Variant): Promise<string> {
  const [name, weslSrc] =
    typeof source === 'string'
      ? [source, modules]
      : [source.name, { ...modules, [`./${source.name}.wgsl`]: source.text }];
  const { dest } = await link({ weslSrc, rootModuleName: `./${name}.wgsl`, conditions, constants });
  // The reflection that lays out uniforms reads an array's length only if its constant is declared first.
  const wholeConstant = /^const \w+ = \d+u?;$/gm;
  return [...(dest.match(wholeConstant) ?? []), dest.replace(wholeConstant, '')].join('\n');
}
