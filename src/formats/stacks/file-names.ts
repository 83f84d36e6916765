// Sorts the files of a folder into stacks, by the numbers in their names: "embryo_t03_z12_ch01.tif".
import { groupBy } from '../../base/group-by.ts';
import type { AxisRole } from '../../volume/axis-roles.ts';
import type { Axes, Axis } from '../axes.ts';
import { baseName, commonFolder, folderOf } from '../paths.ts';
import { productOf } from '../voxels.ts';

interface Named {
  readonly name: string;
}

export interface FileStack<T> extends Axes {
  readonly name: string;
  /** In the order that `axes` count them. */
  readonly files: readonly T[];
}

/** The words that microscopes put before a number. */
const PREFIXES: readonly [AxisRole, RegExp][] = [
  ['z', /^(z|zs|zpos|zslice|zstep|slice|plane|pln|sec|section|depth)$/],
  ['channel', /^(c|ch|chn|chan|channel|cm|w|wave|wavelength)$/],
  ['time', /^(t|tm|tp|tl|time|timepoint|frame|sk|cycle)$/],
  ['series', /^(s|series|scene|pos|position|xy|f|field|fov|m|tile|well|view|angle)$/],
];
/** More files than this, with only a channel's number to tell them apart, are slices. */
const MAX_LONE_CHANNELS = 8;

/** One of the numbers in the names, with its value in each. */
interface Field {
  readonly role?: AxisRole;
  readonly isFraction: boolean;
  readonly values: readonly string[];
}

const combinations = (...fields: Field[]): number =>
  new Set(fields[0]?.values.map((_, i) => fields.map(({ values }) => values[i]).join()) ?? ['']).size;

function varyingFields(files: readonly Named[]): Field[] {
  const numbers = files.map(({ name }) => baseName(name).match(/\d+/g) ?? []);
  const leads = baseName(files[0].name).split(/\d+/).slice(0, -1);
  return leads
    .map((lead, i): Field => {
      const word = /(?:[A-Z]?[a-z]+|[A-Z]+)$/.exec(lead.slice(-20).replace(/[-_ =]$/, ''))?.[0].toLowerCase() ?? '';
      const role = PREFIXES.find(([, words]) => words.test(word))?.[0];
      return { role, isFraction: lead === '.', values: numbers.map((own) => own[i].replace(/^0+/, '')) };
    })
    .filter((field) => combinations(field) > 1);
}

/** The fields that tell apart whole runs of slices. A counter or a time stamp, which changes with z, is none. */
function fieldsBesideDepth(fields: readonly Field[], count: number): { depth?: Field; others: Field[] } {
  const longest = (...roles: (AxisRole | undefined)[]): Field | undefined =>
    fields
      .filter(({ role, isFraction }) => roles.includes(role) && !isFraction)
      .sort((a, b) => combinations(a) - combinations(b))
      .at(-1);
  const depth = longest('z') ?? longest(undefined, 'series') ?? longest('time');
  if (!depth)
    return { others: count <= MAX_LONE_CHANNELS ? fields.filter(({ role }) => role === 'channel').slice(-1) : [] };
  const others: Field[] = [];
  for (const field of fields) {
    if (field === depth || field.isFraction || combinations(...others, field) === combinations(...others)) continue;
    const [own, crossed] = [combinations(field), combinations(field, depth)];
    const crossesDepth = field.role
      ? crossed > Math.max(own, combinations(depth))
      : crossed === own * combinations(depth);
    if (crossesDepth || (field.role === 'channel' && !depth.role && 2 * own <= count)) others.push(field);
  }
  return { depth, others };
}

/** Files whose names differ only in their numbers, in the order of these. */
function arrange<T extends Named>(name: string, files: readonly T[]): FileStack<T>[] {
  const { depth, others } = fieldsBesideDepth(varyingFields(files), files.length);
  const slowestFirst = others.toReversed();
  const runs = [...groupBy([...files.keys()], (i) => slowestFirst.map(({ values }) => values[i]).join()).values()]
    .sort(([a], [b]) => slowestFirst.reduce((order, { values }) => order || Number(values[a]) - Number(values[b]), 0))
    .map((run) => run.map((i) => files[i]));
  const sizes = others.map((field) => combinations(field));
  const depthOf = (run: readonly T[]): Axis => ({ role: 'z', size: run.length });
  if (runs.length !== productOf(sizes) || runs.some((run) => run.length !== runs[0].length))
    return runs.map((run) => ({ name: `${name} from ${baseName(run[0].name)}`, files: run, axes: [depthOf(run)] }));

  const isGuess = ({ role }: Field): boolean => !role || role === 'z';
  const axes = others.map((field, i): Axis => ({
    role: field.role && !isGuess(field) ? field.role : sizes[i] <= 4 ? 'channel' : 'time',
    size: sizes[i],
  }));
  const ambiguous = others.some(isGuess) || (others.length > 0 && depth?.role === 'time');
  const ambiguity = ambiguous ? "The files' names do not say which number is the depth" : undefined;
  return [{ name, files: runs.flat(), axes: [depthOf(runs[0]), ...axes], ambiguity }];
}

/** Files are one stack if only the numbers in their names differ; a folder with no such files is one stack too. */
export function stacksAmong<T extends Named>(files: readonly T[]): FileStack<T>[] {
  const root = commonFolder(files.map(({ name }) => name));
  return [...groupBy(files, ({ name }) => folderOf(name).slice(root.length))].flatMap(([folder, members]) => {
    const numbered = groupBy(members, ({ name }) => baseName(name).toLowerCase().replace(/\d+/g, '/'));
    if (numbered.size === members.length)
      return [{ name: folder || 'slices', files: members, axes: [{ role: 'z', size: members.length }] }];
    return [...numbered].flatMap(([pattern, alike]) => arrange(folder + pattern.replaceAll('/', '#'), alike));
  });
}
