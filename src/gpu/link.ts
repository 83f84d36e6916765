import { memoised } from '../base/memo.ts';
import { checkFeatures, type Conditions, type Constants } from './features.ts';
import firstPicture from './modules/first-picture.ts';
import { numberBindings } from './number-bindings.ts';
import { reflect, type Reflection } from './reflect.ts';

/** The text of WGSL modules, by their paths under wgsl/. */
export type Modules = Readonly<Record<string, string>>;

const byPath = memoised((files: Modules): Modules =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path.replace(/.*\/wgsl\//, './'), text])),
);

/** All modules, once a shader has needed one that the page's first picture does not. */
let fetched: Modules | undefined;

export const allModules = async (): Promise<Modules> => (fetched = byPath((await import('./modules/all.ts')).default));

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
  GROUP_COUNT: 1,
  MEDIUM_COUNT: 1,
  TILING_COUNT: 1,
  SURFACE_COUNT: 1,
  POSE_COUNT: 2,
};

export interface LinkedShader {
  readonly code: string;
  /** Its variables' bindings, and the offsets in its structs. */
  readonly layout: Reflection;
}

export type Linker = (source: ShaderSource, variant: Variant) => Promise<LinkedShader>;

/** The linker takes a condition that it does not know to be false. */
const checkConditions = memoised((modules: Modules): void => {
  for (const [path, text] of Object.entries(modules))
    for (const [, test] of text.matchAll(/@(?:el)?if\(((?:[^()]|\([^()]*\))*)\)/g))
      checkFeatures(test.match(/\w+/g) ?? [], path);
});

/** It is large, and a command that finds its shaders in its cache never loads it. */
export const loadLinker = async (): Promise<void> => void (await import('wesl'));

class NotFetched extends Error {}

async function linkFrom(modules: Modules, source: ShaderSource, variant: Variant): Promise<LinkedShader> {
  const { link, RecordResolver } = await import('wesl');
  const name = nameOf(source);
  const weslSrc = typeof source === 'string' ? modules : { ...modules, [`./${name}.wgsl`]: source.text };
  const [conditions, constants] = [variant.conditions, { ...UNUSED_LENGTHS, ...variant.constants }];
  checkFeatures(Object.keys(conditions ?? {}), name);
  checkConditions(weslSrc);
  const known = new RecordResolver(weslSrc);
  const resolveModule = (path: string) => {
    const found = known.resolveModule(path);
    if (!found && modules !== fetched && path.startsWith('package::')) throw new NotFetched();
    return found;
  };
  const [resolver, config] = [{ resolveModule }, { plugins: [numberBindings] }];
  const { dest: code } = await link({ resolver, rootModuleName: `./${name}.wgsl`, conditions, constants, config });
  return { code, layout: reflect(code) };
}

export const linkShader: Linker = (source, variant) =>
  linkFrom(fetched ?? byPath(firstPicture), source, variant).catch(async (fault: unknown) => {
    if (!(fault instanceof NotFetched)) throw fault;
    return linkFrom(await allModules(), source, variant);
  });
