import { expect, test } from 'vitest';
import { notesAt } from '../../src/scene/lookup.ts';
import { parseScene, parseSceneFile } from '../../src/scene/parse.ts';

const source = { type: 'built-in', name: 'cloud' };
const withMedium = (medium) => ({ volumes: [{ source, medium }] });

test.each([
  [
    withMedium({ phase: { type: 'henyey-greenstein', g: 1.5 } }),
    'volumes[0].medium.phase.g is 1.5, but must be a number above -1 and below 1',
  ],
  [withMedium({ scatering: 1 }), 'volumes[0].medium has an unknown key "scatering"; did you mean "scattering"?'],
  [
    withMedium({ absorption: [1, 2] }),
    'volumes[0].medium.absorption is [1,2], but must be a number at least 0, or a list of 3 numbers',
  ],
  [withMedium({ absorption: [1, -2, 3] }), 'volumes[0].medium.absorption[1] is -2, but must be a number at least 0'],
  [{ render: { samples: 0.5 } }, 'render.samples is 0.5, but must be a whole number at least 1 and at most 16777216'],
  [
    { render: { transmittance: 'Ratio' } },
    'render.transmittance is "Ratio", but must be one of "ratio", "delta"; did you mean "ratio"?',
  ],
  [
    { surfaces: [{ type: 'gruond' }] },
    'surfaces[0].type is "gruond", but must be one of "ground", "sphere", "box", "mesh"; did you mean "ground"?',
  ],
  [{ camera: { positon: [0, 0, 1] } }, 'camera has an unknown key "positon"; did you mean "position"?'],
  [{ camera: { type: 'orthographic', position: [0, 0, 1] } }, 'camera.height is missing, but must be a number above 0'],
  [{ camera: { position: [0, 0, 0] } }, 'camera.target is missing, but must be a point other than the position'],
  [
    { lights: [{ type: 'sun', direction: [0, 0, 0] }] },
    'lights[0].direction is [0,0,0], but must be a direction, which is not all zeros',
  ],
  [{ clip: { zebra: 1 } }, 'clip has an unknown key "zebra"; its keys are box, plane'],
  [{ version: 2 }, 'the scene has version 2, and this Tyndall reads up to 1: update it'],
  [[], 'the scene is [], but must be an object'],
])('%j', (scene, message) => {
  expect(() => parseScene(scene)).toThrow(expect.objectContaining({ name: 'InputError', message }));
});

test('a file may have a byte-order mark, comments and trailing commas, and is named when it is wrong', () => {
  const parse = (text) => parseSceneFile('a.json', new TextEncoder().encode(text));
  expect(parse('\ufeff{ // mine\r\n "render": { "samples": 3, }, }').render.samples).toBe(3);
  expect(() => parse('{ "render": 3 }')).toThrow('"a.json": render is 3, but must be an object');
});

test('a parsed scene is itself a valid scene that parses to the same', () => {
  const scene = parseScene({
    ...withMedium({ fire: {}, phase: { type: 'schlick', g: 0.3 } }),
    camera: { position: [1, 2, 3] },
  });
  expect(parseScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
});

test('controls get their ranges from the schema', () => {
  expect(notesAt({ camera: { position: [0, 0, 1] } }, ['camera', 'fov'])).toMatchObject({ unit: '°', range: [5, 120] });
});
