// Makes controls from the scene's schema, so that a new setting has one without being mentioned here.
import * as z from 'zod';
import type { Vec3 } from '../../base/vector.ts';
import { baseName } from '../../formats/paths.ts';
import { halfFrameShutter } from '../../load/automatic/motion.ts';
import { rgb, type Colour } from '../../scene/fields.ts';
import { isEmbedded } from '../../scene/file-placement.ts';
import { bare, keysAt, notesAt, schemaAt, valueAt, type Path } from '../../scene/lookup.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { applies, patternOf } from './applies.ts';
import type { Field, Item, PanelContext, Slider } from './items.ts';
import { extentOf, initialValue, initialOfType, valueRange } from './initial-values.ts';
import { rampItems } from './ramps.ts';
import { vectorChoice } from './vector-grids.ts';
import { wordsFor } from './wording.ts';

type Schema = z.core.$ZodType;

/** What an optional setting amounts to while it is left out, if not "Automatic". */
const LEFT_OUT: Partial<Record<string, string>> = {
  maxBounces: 'None',
  noise: 'Off',
  angularSize: 'A point',
  interpolation: 'Automatic',
  up: 'As in the file',
  fit: 'Automatic',
  shift: 'None',
  shutter: 'An instant',
  albedo: "The file's",
  emission: "The file's",
};

const greyIfEqual = (colour: Vec3): Colour => (colour[0] === colour[1] && colour[1] === colour[2] ? colour[0] : colour);

const typesOf = (schema: Schema): string[] =>
  [...(schema._zod.propValues?.type ?? [])].filter((type) => typeof type === 'string');

const named = (values: readonly string[]) => values.map((value) => [value, wordsFor(value)] as const);

function sliderFor(
  { loaded, selected }: PanelContext,
  path: Path,
  schema: z.ZodNumber,
  value: number,
): Slider | undefined {
  const key = path.at(-1);
  const [least, most] = [schema.minValue ?? -Infinity, schema.maxValue ?? Infinity];
  if (key === 'isovalue') {
    const [min, max] = valueRange(loaded, selected);
    return { min, max };
  }
  const [min, max] = notesAt(loaded.scene, path).range ?? [least, most];
  if (max - min <= 1e4 && !(schema.isInt && max > 100))
    return { min, max, fine: min >= 0 && max >= 2 && !schema.isInt ? 'min' : undefined };
  if (min < 0 || schema.isInt) return undefined;
  const guess = key === 'aperture' ? extentOf(loaded) / 10 : 10 / extentOf(loaded);
  const isPositive = !z.safeParse(schema, 0).success;
  return { min: isPositive ? value / 1000 : 0, max: 4 * value || guess, fine: 'min', elastic: true };
}

function gridChoice(context: PanelContext, path: Path, field: Field, none: boolean): Item {
  const { scene, assets } = context.loaded;
  const { volume, grid } = assets.volumes[Number(path[1])];
  const names = volume.grids.map(({ name }) => name);
  const isUnique = (name: string) => name !== '' && names.indexOf(name) === names.lastIndexOf(name);
  const options = names.map((name, i) => [`${i}`, isUnique(name) ? name : `${name} (${i + 1})`] as const);
  const given = valueAt(scene, path) ?? (none ? -1 : volume.grids.indexOf(grid));
  const set = (choice: string) => {
    const name = names[Number(choice)];
    context.set(path, name === undefined || isUnique(name) ? name : Number(choice));
  };
  const value = `${typeof given === 'string' ? names.indexOf(given) : given}`;
  return {
    ...field,
    clear: undefined,
    kind: 'choice',
    value,
    set,
    options: none ? [['-1', 'None'], ...options] : options,
  };
}

const repeatItems = (field: Field, axes: readonly string[], set: (axes?: string[]) => void): Item[] =>
  ['x', 'y', 'z'].map((axis) => ({
    ...{ ...field, id: `${field.id}.${axis}`, label: `Repeat in ${axis}`, clear: undefined },
    kind: 'toggle',
    value: axes.includes(axis),
    set(isOn) {
      const next = ['x', 'y', 'z'].filter((each) => (each === axis ? isOn : axes.includes(each)));
      set(next.length > 0 ? next : undefined);
    },
  }));

function withType(context: PanelContext, path: Path, type: string, use: (value: object) => void): void {
  const value = initialOfType(context.loaded, path, type);
  if (['file', 'environment', 'table', 'mesh'].includes(type)) context.pick((file) => use({ ...value, path: file }));
  else use(value);
}

export function addMenu(context: PanelContext, path: Path, label: string, use: (value: object) => void): Item {
  const schema = schemaAt(context.loaded.scene, path);
  const actions = (schema ? typesOf(bare(schema)) : []).map((type) => ({
    label: wordsFor(type),
    action: () => withType(context, path, type, use),
  }));
  return { kind: 'menu', id: `${path.join('.')}+`, label, actions };
}

function listItems(context: PanelContext, path: Path, { element }: z.ZodArray, field: Field): Item[] {
  const list = (valueAt(context.loaded.scene, path) ?? []) as unknown[];
  const noun = wordsFor(String(path.at(-1))).replace(/s$/, '');
  const entries = list.flatMap((entry, i): Item[] => {
    const type = valueAt(entry, ['type']);
    const label = typeof type === 'string' ? wordsFor(type) : `${noun} ${i + 1}`;
    const clear = () => context.set(path, list.toSpliced(i, 1));
    return [{ kind: 'heading', id: `${field.id}.${i}`, label, clear }, ...itemsWithin(context, [...path, i])];
  });
  const label = `Add ${/^[AEIOU]/.test(noun) ? 'an' : 'a'} ${noun.toLowerCase()}`;
  const append = (entry: unknown) => context.set(path, [...list, entry]);
  if (typesOf(bare(element)).length > 0) return [...entries, addMenu(context, [...path, list.length], label, append)];
  const action = () => append(initialValue(context.loaded, path, context.selected));
  return [...entries, { ...field, clear: undefined, kind: 'actions', actions: [{ label, icon: 'add', action }] }];
}

function unionItems(context: PanelContext, path: Path, schema: z.ZodUnion, field: Field, value: unknown): Item[] {
  const set = (next: unknown, transient?: boolean) => context.set(path, next, transient);
  // A mixture of mixtures is only a mixture, so it is not offered.
  const types = typesOf(schema).filter(
    (type) => type !== 'mixture' || !path.includes('lobes') || valueAt(value, ['type']) === type,
  );
  if (types.length > 0) {
    const choose = (type: string) => withType(context, path, type, set);
    const type = String(valueAt(value, ['type']));
    return [
      { ...field, kind: 'choice', value: type, options: named(types), set: choose },
      ...itemsWithin(context, path),
    ];
  }
  const [first, second] = schema.options.map(bare);
  if (first instanceof z.ZodEnum && second instanceof z.ZodUnion) {
    const options = named([...first.options.map(String), 'colour']);
    const word = typeof value === 'string' ? value : 'colour';
    const choose = (next: string) => set(next === 'colour' ? 0.02 : next);
    const colour = word === 'colour' ? unionItems(context, path, second, { ...field, label: 'Its colour' }, value) : [];
    return [{ ...field, kind: 'choice', value: word, options, set: choose }, ...colour];
  }
  if (!(first instanceof z.ZodNumber)) return [];
  const channels = rgb(value as Colour);
  const slider = sliderFor(context, path, first, Math.max(...channels));
  const common = { ...field, keyPath: path, value: channels };
  const isTint = path.at(-1) === 'color' && keysAt(context.loaded.scene, path.slice(0, -1)).includes('intensity');
  if (!slider && !isTint) return [{ ...common, kind: 'vector', set }];
  return [
    {
      ...common,
      kind: 'colour',
      slider: isTint ? undefined : slider,
      set: (colour, transient) => set(greyIfEqual(colour), transient),
    },
  ];
}

/** The controls for one setting and all that is inside it. */
export function itemsAt(context: PanelContext, path: Path, own: Partial<Field> = {}): Item[] {
  const { scene } = context.loaded;
  const wrapped = schemaAt(scene, path);
  if (!wrapped || !applies(scene, path)) return [];
  const [schema, key, value] = [bare(wrapped), String(path.at(-1)), valueAt(scene, path)];
  const { description, unit } = notesAt(scene, path);
  const hint = description?.replace(/ if left out$/, ' when automatic');
  const set = (next: unknown, transient?: boolean) => context.set(path, next, transient);
  const optional = wrapped instanceof z.ZodOptional;
  const clear = optional && value !== undefined ? () => set(undefined) : undefined;
  const field: Field = { id: `${context.epoch}:${path.join('.')}`, label: wordsFor(key), hint, unit, clear, ...own };
  const fixed = { ...field, clear: undefined };
  const begin = (otherwise: unknown) =>
    set(
      key === 'shutter'
        ? halfFrameShutter(context.animation)
        : (initialValue(context.loaded, path, context.selected) ?? otherwise),
    );

  if (key.endsWith('Ramp')) return rampItems(context, path, field);
  if (/^(albedo|emission|velocity)Grid$/.test(key)) return vectorChoice(context, path, field);
  if (/^grid$|Grid$/.test(key)) return [gridChoice(context, path, field, optional && key !== 'grid')];
  if (schema instanceof z.ZodString && key !== 'path')
    return [{ ...fixed, kind: 'text', value: String(value ?? ''), set: (text) => set(text.trim() || undefined) }];
  if (key === 'repeat') return repeatItems(field, (value ?? []) as string[], set);
  if (key === 'path') {
    const text = isEmbedded(String(value)) ? 'Embedded' : baseName(String(value));
    return [{ ...field, kind: 'button', text, action: () => context.pick(set) }];
  }
  if (schema instanceof z.ZodBoolean)
    return [{ ...fixed, kind: 'toggle', value: Boolean(value ?? key === 'denoise'), set }];

  if (schema instanceof z.ZodEnum) {
    const options = [
      ...(optional ? [['', LEFT_OUT[key] ?? 'None'] as const] : []),
      ...named(schema.options.map(String)),
    ];
    return [{ ...fixed, kind: 'choice', value: String(value ?? ''), options, set: (next) => set(next || undefined) }];
  }
  if (schema instanceof z.ZodObject) {
    const inside = value === undefined ? [] : itemsWithin(context, path);
    const toggle = (on: boolean) => (on ? begin({}) : set(undefined));
    return optional ? [{ ...fixed, kind: 'toggle', value: value !== undefined, set: toggle }, ...inside] : inside;
  }
  if (schema instanceof z.ZodArray) return listItems(context, path, schema, field);
  // These are changed so often that they show the value in use even while it is automatic.
  if (value === undefined && /^render.*(isovalue|window|samples)$/.test(patternOf(path))) {
    const inUse = withValueAt(scene, path, initialValue(context.loaded, path, context.selected)) as typeof scene;
    return itemsAt({ ...context, loaded: { ...context.loaded, scene: inUse } }, path, own);
  }
  if (value === undefined && !/^[gk]$/.test(key)) {
    const text = LEFT_OUT[key] ?? 'Automatic';
    return [{ ...field, kind: 'button', text, action: () => begin(notesAt(scene, path).range?.[1] ?? 1) }];
  }
  if (schema instanceof z.ZodNumber) {
    const number = Number(value ?? 0);
    const slider = sliderFor(context, path, schema, number);
    const keyPath = /^(render\.(width|height)|.*seed)$/.test(patternOf(path)) ? undefined : path;
    return [
      {
        ...(/^[gk]$/.test(key) ? fixed : field),
        kind: 'number',
        value: number,
        set,
        slider,
        keyPath,
        whole: schema.isInt,
      },
    ];
  }
  if (schema instanceof z.ZodTuple) return [{ ...field, kind: 'vector', value: value as number[], set, keyPath: path }];
  return schema instanceof z.ZodUnion ? unionItems(context, path, schema, field, value) : [];
}

/** The controls for an object's settings, but for those that are shown elsewhere. */
export function itemsWithin(context: PanelContext, path: Path, except: readonly string[] = []): Item[] {
  const { scene } = context.loaded;
  const isTag = (key: string) => key === 'type' && path.at(-1) !== 'raw';
  return keysAt(scene, path)
    .filter((key) => !isTag(key) && !except.includes(key))
    .flatMap((key) => itemsAt(context, [...path, key]));
}
