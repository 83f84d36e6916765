// Scenes as version 0.1.0 hashed them: its fields alone, in its order, with every default and without paths.
import type { Scene, SceneDraft } from '../../../scene/scene.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import { pictureSettings } from '../settings.ts';

/** How a scene came to be complete, which shows in its legacy digests. */
export interface Provenance {
  /** Of a still. What it left out came last in its object. A frame was parsed again, and has the schema's order. */
  readonly draft?: SceneDraft;
  /** For each build of 0.1.0: what it chose for each volume that names no transfer function. */
  legacyTransfers(): Promise<(TransferFunction | undefined)[][]>;
}

/** The fields of each object, by the key that it lies under, and its type if it has one. */
const FIELDS: Readonly<Record<string, string | undefined>> = {
  scene: 'camera volumes surfaces lights clip render',
  'camera perspective': 'type position target up fov aperture focusDistance',
  'camera orthographic': 'type position target up height',

  volumes: 'source transform medium boundary transferFunction labels',
  'source file': 'type grid series timePoint axes fillValue assume raw resolution',
  'source built-in': 'type name seed resolution time',
  'source box': 'type min max',
  'source sphere': 'type center radius',
  raw: 'size type spacing bigEndian headerBytes',
  transform: 'scale rotate translate',
  medium: 'from density absorption scattering emission phase material millimetresPerUnit fire surfaceScattering gloss',
  phase: 'type k g diameter lobes',
  lobes: 'weight phase',
  fire: 'temperatureGrid flameGrid range kelvin intensity',
  boundary: 'ior roughness isovalue subsurface',
  transferFunction: 'color opacity unitDistance gradientOpacity shells boundaries regions',
  shells: 'value thickness opacity color',
  boundaries: 'tissues gradient',
  regions: 'value gradient opacity color softness',
  labels: 'items rim',
  items: 'value name color opacity visible style',

  'surfaces ground': 'type height axis albedo shadowCatcher',
  'surfaces sphere': 'type center radius albedo emission',
  'surfaces box': 'type min max albedo emission',
  'lights sun': 'type direction irradiance angularSize',
  'lights sky': 'type radiance',
  'lights environment': 'type intensity rotation up',
  'lights daylight': 'type direction up turbidity intensity angularSize',
  'lights point': 'type position intensity',
  'lights spot': 'type position direction intensity angle softness',
  'lights rectangle': 'type position direction up size radiance',
  clip: 'box plane',
  box: 'min max',
  plane: 'point normal',

  render: 'mode seed background transmittance lightSampling maxBounces quality noise shading visualization',
  visualization:
    'classification filter stepLength jitter isovalue window attenuation material headlight lights depthCue shadows ' +
    'shadowSoftness ambientOcclusion occlusionRadius sliceAlignment splatRadius background',
  material: 'ambient diffuse specular shininess roughness metallic',
  lights: 'direction frame color intensity',
};

type Fields = Record<string, unknown>;

function projected(value: unknown, key: string): unknown {
  if (Array.isArray(value)) return value.map((each) => projected(each, key));
  if (typeof value !== 'object' || !value) return value;
  const given = value as Fields;
  const names = (FIELDS[`${key} ${given.type}`] ?? FIELDS[key] ?? 'type').split(' ');
  const present = names.filter((name) => given[name] !== undefined);
  return Object.fromEntries(present.map((name) => [name, projected(given[name], name)]));
}

/** Moves to the end what the draft left out. */
function chosenLast(object: object, draft?: object): object {
  if (!draft) return object;
  const isChosen = (key: string) => Number((draft as Fields)[key] === undefined);
  return Object.fromEntries(Object.entries(object).sort(([a], [b]) => isChosen(a) - isChosen(b)));
}

/** A field that 0.1.0 lacked, or a better automatic choice, may make a picture that it never rendered. */
function showsSamePicture(legacy: Scene, scene: Scene): boolean {
  const { width, height, denoise } = scene.render;
  const sized = { ...legacy, render: { ...legacy.render, width, height, denoise } };
  return JSON.stringify(pictureSettings(sized)) === JSON.stringify(pictureSettings(scene));
}

/** All that have this scene's picture, with its estimator and with the default one. */
export async function legacyScenes(
  scene: Scene,
  { draft, legacyTransfers }: Provenance,
  noiseLevels: readonly (number | undefined)[],
): Promise<unknown[]> {
  const asChosenThen = (await legacyTransfers()).map((transfers) =>
    scene.volumes.map((entry, i) => ({ ...entry, transferFunction: transfers[i] ?? entry.transferFunction })),
  );
  const renders = [{}, { transmittance: 'ratio', lightSampling: true }].flatMap((estimator) =>
    noiseLevels.map((noise) => projected({ ...scene.render, ...estimator, noise }, 'render') as object),
  );
  return [...asChosenThen, scene.volumes]
    .map((volumes) => projected({ ...scene, volumes }, 'scene') as Scene)
    .filter((legacy) => showsSamePicture(legacy, scene))
    .flatMap(({ camera, volumes, surfaces, lights, clip }) => {
      const ordered = volumes.map((entry, i) => chosenLast(entry, draft?.volumes[i]));
      return renders.map((render) => [
        ...[camera, ordered, surfaces, lights, clip],
        chosenLast(render, draft && { ...render, mode: draft.render.mode }),
      ]);
    });
}
