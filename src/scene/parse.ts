import { InputError, messageOf, quote } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { decodeText } from '../base/text.ts';
import { explainIssue } from './messages.ts';
import { SCENE_VERSION, sceneSchema, type SceneDraft } from './scene.ts';

/** Checks a scene and fills in its defaults. */
export function parseScene(input: unknown): SceneDraft {
  const version = typeof input === 'object' && input && 'version' in input ? input.version : undefined;
  if (typeof version === 'number' && version > SCENE_VERSION)
    throw new InputError(`the scene has version ${version}, and this Tyndall reads up to ${SCENE_VERSION}: update it`);
  // Generating a parser for each object takes longer than a few parses do.
  const result = sceneSchema.safeParse(input, { jitless: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt key also makes a required one missing; the spelling is the cause.
  throw new InputError(explainIssue(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0], input));
}

export function parseSceneFile(name: string, bytes: Uint8Array): SceneDraft {
  try {
    return parseScene(parseJson(decodeText(bytes)));
  } catch (fault) {
    throw new InputError(`${quote(name)}: ${messageOf(fault)}`, { cause: fault });
  }
}
