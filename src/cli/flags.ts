// Flags that stand for fields of a scene. The scene's schema judges their values.
import { Option } from 'commander';
import { InputError, messageOf, quote } from '../base/errors.ts';
import { withValueAt } from '../scene/with-value.ts';
import { valueAt, type Path } from '../scene/lookup.ts';
import { parseScene } from '../scene/parse.ts';
import type { SceneDraft } from '../scene/scene.ts';

export type Flags = Readonly<Record<string, string | boolean | readonly string[] | undefined>>;

/** Makes an option one that may be repeated. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** The values of such an option. */
export const listFlag = (flags: Flags, name: string): string[] => [flags[name] ?? []].flat().map(String);

interface SceneFlag {
  readonly usage: string;
  readonly help: string;
  readonly repeats?: boolean;
  /** The places that it sets, and their values. */
  edits(text: string): (readonly [Path, unknown])[];
}

/** What is not a number stays text, for the schema to refuse. */
export const numeric = (text: string): number | string => (text.trim() && isFinite(Number(text)) ? Number(text) : text);

function numbers(flag: string, text: string, example: string): (number | string)[] {
  const parts = text.split(/[x×,]/i);
  if (parts.length === example.split(/[x,]/).length) return parts.map(numeric);
  throw new InputError(`${flag} is ${quote(text)}, but must look like ${example}`);
}

const flag = (usage: string, help: string, path: Path, read: (text: string) => unknown = numeric): SceneFlag => ({
  usage,
  help,
  edits: (text) => [[path, read(text)]],
});

const SOURCE = ['volumes', 0, 'source'];

export const SOURCE_FLAGS: readonly SceneFlag[] = [
  flag('--series <index>', 'the series of a folder, or image of a file, from 0', [...SOURCE, 'series']),
  flag('--time-point <index>', 'the volume of a 4D scan, from 0', [...SOURCE, 'timePoint']),
  flag('--axes <letters>', 'what each axis of an array is, slowest first, such as tczyx', [...SOURCE, 'axes'], String),
  flag('--fill-value <number|none>', 'the stored number that marks missing voxels', [...SOURCE, 'fillValue']),
  flag('--assume <reading>', 'sform or qform for NIfTI; signed or unsigned for MRC', [...SOURCE, 'assume'], String),
  {
    usage: '--raw <XxYxZ:type>',
    help: 'the shape of a file with no header, such as 256x256x128:uint16',
    edits(text) {
      const [size, type] = text.split(':');
      if (!type) throw new InputError(`--raw is ${quote(text)}, but must look like 256x256x128:uint16`);
      return [[[...SOURCE, 'raw'], { size: numbers('the size in --raw', size, '256x256x128'), type }]];
    },
  },
  flag('--spacing <x,y,z>', 'with --raw: the size of a voxel', [...SOURCE, 'raw', 'spacing'], (text) =>
    numbers('--spacing', text, '0.5,0.5,2'),
  ),
  flag('--header-bytes <count>', 'with --raw: bytes to skip', [...SOURCE, 'raw', 'headerBytes']),
  flag('--big-endian', 'with --raw: the high byte comes first', [...SOURCE, 'raw', 'bigEndian'], () => true),
];

const EXR_FLAGS: readonly SceneFlag[] = [
  flag(
    '--layers <names>',
    'for an EXR: all, none, or some of background,emission,direct,indirect,depth,lights',
    ['render', 'layers'],
    (text) => (text === 'all' ? text : text === 'none' ? [] : text.split(',').map((name) => name.trim())),
  ),
  flag('--half', 'for an EXR: colours are 16-bit floats', ['display', 'exr', 'half'], () => true),
  flag('--color-space <name>', 'for an EXR: rec709 or acescg', ['display', 'exr', 'colorSpace']),
];

const FIGURE = ['display', 'figure'];
const FIGURE_PARTS = { 'scale-bar': 'scaleBar', 'color-bars': 'colorBars', orientation: 'orientation' };

const FIGURE_FLAGS: readonly SceneFlag[] = [
  {
    usage: '--figure <parts>',
    help: 'for a PNG: all, none, or some of scale-bar,color-bars,orientation',
    edits(text) {
      if (text === 'none') return [[FIGURE, undefined]];
      const known = Object.keys(FIGURE_PARTS);
      const names = text === 'all' ? known : text.split(',').map((name) => name.trim().replace('colour', 'color'));
      if (!names.every((name) => known.includes(name)))
        throw new InputError(`--figure is ${quote(text)}, but must be all, none, or some of ${known.join()}`);
      return Object.entries(FIGURE_PARTS).map(([name, field]) => [[...FIGURE, field], names.includes(name)]);
    },
  },
  flag('--length-unit <unit>', 'with --figure: what one world unit is, such as um', [...FIGURE, 'lengthUnit'], String),
];

/** Sets a field for both families of modes. */
const displayFlag = (usage: string, help: string, field: string): SceneFlag => ({
  usage,
  help,
  edits: (text) => ['physical', 'visualization'].map((family) => [['display', family, field], numeric(text)]),
});

export const RENDER_FLAGS: readonly SceneFlag[] = [
  flag('--samples <count>', 'samples per pixel', ['render', 'samples']),
  {
    usage: '--size <WxH>',
    help: 'in pixels, up to 16384x16384',
    edits: (text) => numbers('--size', text, '1920x1080').map((n, i) => [['render', i ? 'height' : 'width'], n]),
  },
  flag('--crop <x,y,w,h>', 'render only these pixels, from the top left', ['render', 'crop'], (text) => {
    const [x, y, width, height] = numbers('--crop', text, '100,50,640,360');
    return { x, y, width, height };
  }),
  flag('--seed <number>', 'picks the random numbers', ['render', 'seed']),
  flag('--mode <name>', 'multiple-scattering, composite, mip, isosurface, …', ['render', 'mode']),
  flag('--integrator <name>', 'fast, or reference: plain, with the same picture', ['render', 'integrator']),
  flag('--quality <name>', 'final, or preview: biased, and clears sooner', ['render', 'quality']),
  flag('--noise <error>', 'stop sampling where the relative error is this low', ['render', 'noise']),
  flag('--denoise', 'smooth the noise that remains', ['render', 'denoise'], (text) => text === 'true'),
  { usage: '--no-denoise', help: 'do not, whatever the scene says', edits: () => [] },
  displayFlag('--exposure <stops>', 'the brightness of a PNG', 'exposure'),
  displayFlag('--tone-map <name>', 'for a PNG: filmic, agx or srgb', 'toneMap'),
  ...FIGURE_FLAGS,
  ...EXR_FLAGS,
  flag('--transparent', 'leave the background out, with alpha', ['render', 'background'], () => 'transparent'),
  flag('--grid <name>', 'the grid to render, by name or by number from 0', [...SOURCE, 'grid'], (text) =>
    /^\d+$/.test(text) ? Number(text) : text,
  ),
  ...SOURCE_FLAGS,
  // These depend on the data, so snapshot.ts applies them.
  { usage: '--motion-blur', help: "blur by the files' velocity, with a 180° shutter", edits: () => [] },
  { usage: '--preset <file>', help: 'a transfer function from ParaView, 3D Slicer or Tyndall', edits: () => [] },
  { usage: '--preset-name <name>', help: 'one of several in that file', edits: () => [] },
  {
    usage: '--set <path=value>',
    help: 'any field, such as camera.fov=20; may be repeated',
    repeats: true,
    edits: () => [],
  },
];

export const optionOf = ({ usage, help, repeats }: SceneFlag): Option =>
  repeats ? new Option(usage, help).argParser(collect) : new Option(usage, help);

export function withFlags(draft: SceneDraft, flags: Flags): SceneDraft {
  return RENDER_FLAGS.reduce((scene, each) => {
    const option = optionOf(each);
    const given = flags[option.attributeName()];
    if (given === undefined) return scene;
    const edits = each.edits(String(given));
    const [path = []] = edits.at(0) ?? [];
    if (path[0] === 'volumes' && scene.volumes.at(0)?.source.type !== 'file')
      throw new InputError(`${option.long} needs a scene whose first volume is a file`);
    if (path.at(-2) === 'raw' && !valueAt(scene, path.slice(0, -1))) throw new InputError(`${option.long} needs --raw`);
    if (path.at(-1) === 'lengthUnit' && !scene.display.figure) throw new InputError(`${option.long} needs --figure`);
    try {
      return parseScene(edits.reduce<unknown>((edited, [place, value]) => withValueAt(edited, place, value), scene));
    } catch (fault) {
      throw new InputError(`${option.long}: ${messageOf(fault)}`, { cause: fault });
    }
  }, draft);
}

export function checkFormatFlags(flags: Flags, format: string): void {
  const given = EXR_FLAGS.map(optionOf).find((option) => flags[option.attributeName()] !== undefined);
  if (given && format !== '.exr') throw new InputError(`with ${given.long}, --output must end in .exr`);
  // A part keeps its figure for the PNG that it is merged into.
  if ((flags.figure ?? 'none') !== 'none' && format !== '.png' && flags.part === undefined)
    throw new InputError('with --figure, --output must end in .png');
}

/** For a flag that is no field of a scene. */
export function positiveFlag(
  flags: Flags,
  name: string,
  kind: 'number' | 'whole number' = 'number',
): number | undefined {
  const given = flags[name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())];
  if (given === undefined) return undefined;
  const value = Number(given);
  if (value > 0 && (kind === 'number' ? isFinite(value) : Number.isInteger(value))) return value;
  throw new InputError(`--${name} is ${quote(String(given))}, but must be a ${kind} above 0`);
}

/** The scene flags among `flags`, as arguments for another process. */
export const sceneArguments = (flags: Flags): string[] =>
  RENDER_FLAGS.map(optionOf).flatMap((option) => {
    const given = flags[option.attributeName()];
    if (typeof given === 'string' || typeof given === 'object')
      return [given].flat().map((each) => `${option.long}=${each}`);
    return given === !option.negate ? String(option.long) : [];
  });
