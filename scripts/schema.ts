// Writes the JSON Schema of scene files, which gives editors completion.
import { mkdirSync, writeFileSync } from 'node:fs';
import { sceneJsonSchema } from '../src/scene/json-schema.ts';

mkdirSync('dist', { recursive: true });
writeFileSync('dist/scene.schema.json', `${JSON.stringify(sceneJsonSchema(), null, 1)}\n`);
