import * as z from 'zod';
import { sceneSchema } from './scene.ts';

/** For editors. Draft 7 is the one that all of them read. */
export function sceneJsonSchema(): object {
  const schema = z.toJSONSchema(sceneSchema, {
    target: 'draft-7',
    io: 'input',
    override({ jsonSchema }) {
      const { unit, items, description } = jsonSchema;
      if (unit) jsonSchema.description = `${description} (${unit})`;
      if (Array.isArray(items)) Object.assign(jsonSchema, { minItems: items.length, maxItems: items.length });
      for (const key of ['unit', 'range', 'readOnly']) Reflect.deleteProperty(jsonSchema, key);
    },
  });
  // The last two are Visual Studio Code's, which would otherwise mark what Tyndall accepts.
  return { title: 'Tyndall scene', ...schema, allowComments: true, allowTrailingCommas: true };
}
