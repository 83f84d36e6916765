import { makeShaderDataDefinitions, type ShaderDataDefinitions } from 'webgpu-utils';
import { memoised } from '../base/memo.ts';
import { checkFeatures, type Conditions, type Constants } from './features.ts';
import common from './modules/common.ts';
import { numberBindings } from './number-bindings.ts';

/** The text of WGSL modules, by their paths under wgsl/. */
export type Modules = Readonly<Record<string, string>>;

const withCommon = memoised((files: Modules): Modules =>
  Object.fromEntries(
    Object.entries({ ...common, ...files }).map(([path, text]) => [path.replace(/.*\/wgsl\//, './'), text]),
  ),
);

/** All that a shader with this name may import. */
export async function modulesFor(name: string): Promise<Modules> {
  if (/^integrators\/(ray_march|raster)/.test(name))
    return withCommon((await import('./modules/visualization.ts')).default);
  if (/^(integrators\/(lanes|feature_pass)|film\/denoise)/.test(name))
    return withCommon((await import('./modules/path-tracers.ts')).default);
  return withCommon(common);
}

/** What is fixed when a shader is compiled. */
export interface Variant {
  readonly conditions?: Conditions;
  readonly constants?: Readonly<Constants>;
}

/** A path under wgsl/ without its ending, or the text of a module that imports from there. */
export type ShaderSource = string | { readonly name: string; readonly text: string };

export const nameOf = (source: ShaderSource): string => (typeof source === 'string' ? source : source.name);

/** The linker looks up the lengths in wgsl/core/scene.wgsl even for the members that a condition leaves out. */
const UNUSED_LENGTHS = {
  GRID_COUNT: 1,
  CLASSIFIED_VOLUMES: 1,
  MEDIUM_COUNT: 1,
  TILING_COUNT: 1,
  SURFACE_COUNT: 1,
  POSE_COUNT: 2,
};

export interface LinkedShader {
  readonly code: string;
  /** Its variables' bindings, and the offsets in its structs. */
  readonly layout: ShaderDataDefinitions;
}

export type Linker = (source: ShaderSource, variant: Variant) => Promise<LinkedShader>;

/** All that the reflection needs of a shader, with each length, alias and struct before its first use. */
function declarationsIn(code: string): string {
  const structs = new Map([...code.matchAll(/^struct (\w+) \{[^}]*\}/gm)].map(([text, name]) => [name, text]));
  const ordered: string[] = [];
  const add = (name: string) => {
    const text = structs.get(name);
    if (!structs.delete(name) || !text) return;
    for (const [word] of text.replace(/\/\/.*/g, '').matchAll(/\w+/g)) add(word);
    ordered.push(text);
  };
  for (const name of structs.keys()) add(name);
  const [lengths, variables] = [/^(const \w+ = \d+u?|alias [^;]*);/gm, /@group\([^;]*;/g].map(
    (pattern) => code.match(pattern) ?? [],
  );
  return [...lengths, ...ordered, ...variables].join('\n');
}

/** The linker takes a condition that it does not know to be false. */
const checkConditions = memoised((modules: Modules): void => {
  for (const [path, text] of Object.entries(modules))
    for (const [, test] of text.matchAll(/@(?:el)?if\(((?:[^()]|\([^()]*\))*)\)/g))
      checkFeatures(test.match(/\w+/g) ?? [], path);
});

/** It is large, and a command that finds its shaders in its cache never loads it. */
export const loadLinker = async (): Promise<void> => void (await import('wesl'));

export const linkShader: Linker = async (source, variant) => {
  const { link } = await import('wesl');
  const name = nameOf(source);
  const modules = await modulesFor(name);
  const weslSrc = typeof source === 'string' ? modules : { ...modules, [`./${name}.wgsl`]: source.text };
  const [conditions, constants] = [variant.conditions, { ...UNUSED_LENGTHS, ...variant.constants }];
  checkFeatures(Object.keys(conditions ?? {}), name);
  checkConditions(weslSrc);
  const config = { plugins: [numberBindings] };
  const { dest: code } = await link({ weslSrc, rootModuleName: `./${name}.wgsl`, conditions, constants, config });
  return { code, layout: makeShaderDataDefinitions(declarationsIn(code)) };
};
