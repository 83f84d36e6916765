// --set path=value. A field inside something that is chosen automatically is set once that has been chosen.
import * as z from 'zod';
import { InputError, messageOf, quote } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { pathOf } from '../scene/keyframes.ts';
import { bare, keysAt, schemaAt, valueAt, type Path } from '../scene/lookup.ts';
import { parseScene } from '../scene/parse.ts';
import { familyOf } from '../scene/render-settings.ts';
import { isClassified, type Scene, type SceneDraft } from '../scene/scene.ts';
import { withValueAt } from '../scene/with-value.ts';
import { listFlag, numeric, type Flags } from './flags.ts';

export interface FieldEdit {
  /** For messages. */
  readonly flag: string;
  readonly path: Path;
  /** As it was typed. */
  readonly text: string;
}

const ASSIGNMENT = /^\s*([a-z]\w*(?:\.[a-z]\w*|\.\d+|\[\d+\])*)\s*=(.*)$/is;

/** The fields of a volume that are chosen if they are left out. */
const CHOSEN_FOR_VOLUME: readonly PropertyKey[] = ['medium', 'transferFunction', 'labels'];

export const editsOf = (flags: Flags): FieldEdit[] =>
  listFlag(flags, 'set').map((given) => {
    const [, path, text] = ASSIGNMENT.exec(given) ?? [];
    if (!path)
      throw new InputError(`--set is ${quote(given)}, but must look like camera.fov=20 or lights[0].irradiance=3`);
    return { flag: `--set ${path}`, path: pathOf({ path }), text };
  });

/** JSON, numbers with commas between them, or else text. `null` gives undefined. */
function valueOf({ path, text }: FieldEdit, scene: unknown): unknown {
  if (text === 'null') return undefined;
  const schema = schemaAt(scene, path);
  const takesText = schema && bare(schema) instanceof z.ZodString;
  if (takesText) return /^".*"$/s.test(text) ? parseJson(text) : text;
  if (/^\s*([[{"]|(true|false)\s*$)/.test(text)) return parseJson(text);
  const numbers = text.split(',').map(numeric);
  if (numbers.some((each) => typeof each === 'string')) return text;
  return numbers.length === 1 ? numbers[0] : numbers;
}

function checkLists(scene: unknown, path: Path, isRemoval: boolean): void {
  path.forEach((key, depth) => {
    const list = valueAt(scene, path.slice(0, depth));
    const name = z.core.toDotPath(path.slice(0, depth));
    if (typeof key !== 'number') {
      if (Array.isArray(list)) throw new InputError(`${name} is a list, so name one of it, as in ${name}[0]`);
      return;
    }
    if (!Array.isArray(list)) throw new InputError(`${name} is not a list in this scene, so set it as a whole`);
    const mayAppend = depth === path.length - 1 && !isRemoval;
    if (key >= list.length + Number(mayAppend))
      throw new InputError(`${name} has ${list.length}, counted from 0, so there is no ${name}[${key}]`);
  });
}

const withOnly = (object: unknown, keeps: (key: string) => boolean): object =>
  Object.fromEntries(Object.entries(object ?? {}).filter(([key]) => keeps(key)));

function withEdit(scene: unknown, edit: FieldEdit, all: readonly FieldEdit[]): unknown {
  const { path } = edit;
  const value = valueOf(edit, scene);
  checkLists(scene, path, value === undefined);
  const [parentPath, key] = [path.slice(0, -1), path[path.length - 1]];
  const parent = valueAt(scene, parentPath);
  if (Array.isArray(parent))
    return withValueAt(scene, parentPath, parent.toSpliced(Number(key), 1, ...(value === undefined ? [] : [value])));
  const edited = withValueAt(scene, path, value);
  const known = key === 'type' ? keysAt(edited, parentPath) : [];
  if (known.length === 0) return edited;
  // Another type has other fields. Those that were asked for stay, for the schema to judge.
  const isAsked = (name: string) => all.some((other) => String(other.path) === String([...parentPath, name]));
  return withValueAt(
    edited,
    parentPath,
    withOnly(valueAt(edited, parentPath), (name) => known.includes(name) || isAsked(name)),
  );
}

function refusal(flag: string, fault: unknown): InputError {
  return new InputError(`${flag}: ${messageOf(fault)}`, { cause: fault });
}

/** Makes the edits that `applies` accepts. The result is judged as a whole, since one field may need another. */
function withEditsWhere(
  draft: SceneDraft,
  edits: readonly FieldEdit[],
  applies: (scene: unknown, path: Path) => boolean,
) {
  const deferred: FieldEdit[] = [];
  let scene: unknown = draft;
  for (const edit of edits) {
    try {
      if (applies(scene, edit.path)) scene = withEdit(scene, edit, edits);
      else deferred.push(edit);
    } catch (fault) {
      throw refusal(edit.flag, fault);
    }
  }
  try {
    return { draft: scene === draft ? draft : parseScene(scene), deferred };
  } catch (fault) {
    throw refusal('--set', fault);
  }
}

export const withEdits = (scene: SceneDraft, edits: readonly FieldEdit[]): SceneDraft =>
  withEditsWhere(scene, edits, () => true).draft;

/** Whether the field is one of a volume's own, and does not say what is read. */
export const isOfVolume = ([root, , field]: Path): boolean =>
  root === 'volumes' && field !== undefined && field !== 'source';

function isInsideChoice(draft: unknown, path: Path): boolean {
  const isInsideAbsent = (depth: number) => path.length > depth && valueAt(draft, path.slice(0, depth)) === undefined;
  if (path[0] === 'camera' || path[0] === 'lights') return isInsideAbsent(1);
  if (path[0] !== 'volumes' || typeof path[1] !== 'number') return false;
  return isInsideAbsent(2) || (CHOSEN_FOR_VOLUME.includes(path[2]) && isInsideAbsent(3));
}

/** Makes the edits that need nothing to be chosen first. With `defersVolumes`, all those of volumes wait too. */
export const withDraftEdits = (draft: SceneDraft, edits: readonly FieldEdit[], defersVolumes = false) =>
  withEditsWhere(draft, edits, (scene, path) => !isInsideChoice(scene, path) && !(defersVolumes && isOfVolume(path)));

/** Names the edits of a medium or a transfer function that the mode does not read. */
export const unreadEdits = (scene: Scene, edits: readonly FieldEdit[]): string[] =>
  edits.flatMap(({ flag, path: [root, index, field] }) => {
    const entry = root === 'volumes' && typeof index === 'number' ? scene.volumes.at(index) : undefined;
    const { mode } = scene.render;
    if (entry && field === 'medium' && familyOf(mode) !== 'physical')
      return `${flag} has no effect in the mode ${mode}; add --mode multiple-scattering`;
    if (entry && field === 'transferFunction' && !isClassified(scene, entry))
      return `${flag} has no effect on this medium in the mode ${mode}; add --mode composite`;
    return [];
  });
