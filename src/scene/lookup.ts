// Finds the part of the schema that governs a place in a scene.
import * as z from 'zod';
import type { FieldNotes } from './fields.ts';
import { sceneSchema } from './scene.ts';

type Schema = z.core.$ZodType;
export type Path = readonly PropertyKey[];

const child = (value: unknown, key: PropertyKey): unknown =>
  typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;

export const valueAt = (root: unknown, path: Path): unknown => path.reduce(child, root);

/** Strips defaults and the like. */
export function bare(schema: Schema): Schema {
  const { def } = schema._zod;
  return 'innerType' in def ? bare(def.innerType as Schema) : schema;
}

/** Of a union, the option that `value` means to be. */
function chosen(wrapped: Schema, value: unknown): Schema {
  const schema = bare(wrapped);
  if (!(schema instanceof z.ZodUnion)) return schema;
  const meant = (option: Schema) =>
    option instanceof z.ZodObject
      ? 'type' in option.shape && z.safeParse(option.shape.type, child(value, 'type')).success
      : Array.isArray(value) && (option instanceof z.ZodTuple || option instanceof z.ZodUnion);
  const option = schema.options.map(bare).find(meant);
  return option ? chosen(option, value) : schema;
}

function descend(schema: Schema, key: PropertyKey): Schema | undefined {
  if (schema instanceof z.ZodObject) return Object.hasOwn(schema.shape, key) ? schema.shape[String(key)] : undefined;
  if (schema instanceof z.ZodArray) return schema.element;
  if (schema instanceof z.ZodTuple) return schema.def.items[Number(key)];
  return undefined;
}

export function schemaAt(scene: unknown, path: Path): Schema | undefined {
  return path.reduce<Schema | undefined>(
    (schema, key, depth) => schema && descend(chosen(schema, valueAt(scene, path.slice(0, depth))), key),
    sceneSchema,
  );
}

export function keysAt(scene: unknown, path: Path): string[] {
  const schema = schemaAt(scene, path);
  const object = schema && chosen(schema, valueAt(scene, path));
  return object instanceof z.ZodObject ? Object.keys(object.shape) : [];
}

/** The description, unit and slider range of a field. */
export function notesAt(scene: unknown, path: Path): Partial<FieldNotes> {
  const schema = schemaAt(scene, path);
  return (schema && z.globalRegistry.get(schema)) ?? {};
}
