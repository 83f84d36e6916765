// Tells whether stored work is of the picture that is wanted. Every later release must compute the same digests.
import { resolve } from 'node:path';
import type { LoadedScene } from '../../load/assets.ts';
import { developmentOf } from '../../render/film/display.ts';
import { visibleVolumes } from '../../render/visible-volumes.ts';
import { isEmbedded } from '../../scene/file-placement.ts';
import { pathsOf } from '../../scene/paths.ts';
import { isVisible, type Scene } from '../../scene/scene.ts';
import { isMesh } from '../../scene/surfaces.ts';
import { dataDigests } from './data.ts';
import { digestJson } from './digest.ts';
import type { Provenance } from './legacy/scene.ts';
import { canonical, pictureSettings } from './settings.ts';

/** When a picture is finished: at a number of samples in all its parts, or at a time limit. */
export interface Limits {
  readonly samples: number;
  readonly seconds?: number;
}

/** The samples of one part. */
export interface SampleRange {
  readonly firstSample: number;
  readonly samples: number;
}

function finishOf(scene: Scene, { samples, seconds }: Limits): unknown[] {
  const { exposure, toneMap } = developmentOf(scene);
  const [exr, figure] = (['exr', 'figure'] as const).map((key) =>
    canonical(scene, ['display', key], scene.display[key]),
  );
  return [samples, { exposure, toneMap, exr, figure }, seconds, ...layerTitlesOf(scene)];
}

/** Nothing unless a figure's colour bars have titles that its own settings do not tell. */
function layerTitlesOf({ volumes, display: { figure } }: Scene): unknown[] {
  if (!figure?.colorBars) return [];
  const given = figure.colorBarTitles ?? [];
  const titles = volumes.flatMap((entry, index) => (isVisible(entry) ? [given[index] ?? entry.name] : []));
  return titles.every((title, index) => title === given[index]) ? [] : [titles];
}

/** What a figure shows of the files beside their voxels. */
const captionsOf = ({ scene, assets }: LoadedScene): unknown[] =>
  scene.display.figure
    ? assets.volumes.map(({ volume, grid }) => [
        volume.lengthUnit,
        volume.anatomical,
        volume.modality,
        grid.name,
        grid.unit,
      ])
    : [];

/** Of a finished picture's scene and the names of its files, which takes no reading. */
export function requestDigest(whole: Scene, folder: string, limits: Limits): string {
  const scene = { ...whole, volumes: whole.volumes.filter(isVisible) };
  const sources = scene.volumes.map(({ source }, index) => canonical(scene, ['volumes', index, 'source'], source));
  sources.push(
    ...scene.volumes.flatMap(({ colorGrid }, index) => (colorGrid === undefined ? [] : [[index, colorGrid]])),
  );
  // Until its file is read, such a camera has the pose of another frame.
  if (scene.camera.file) sources.push(canonical(scene, ['camera', 'file'], scene.camera.file));
  // An embedded mesh has no file whose change would tell.
  sources.push(
    ...scene.surfaces.flatMap((surface) => (isMesh(surface) && isEmbedded(surface.path) ? surface.path : [])),
  );
  return digestJson([pictureSettings(scene), sources, pathsOf(scene), resolve(folder), ...finishOf(whole, limits)]);
}

/** Computes nothing until it is asked, which a short render never does. */
export class WorkIdentity {
  private pictureDigest?: Promise<string>;

  constructor(
    readonly loaded: LoadedScene,
    private readonly provenance: Provenance,
    private readonly limits: Limits,
    readonly range?: SampleRange,
  ) {}

  /** Of a checkpoint, which may go on to any number of samples. */
  async film(): Promise<string> {
    return digestJson([await this.picture(), this.range?.firstSample, this.range?.samples]);
  }

  /** Of a finished picture, and the same for all its parts. */
  async contents(): Promise<string> {
    return digestJson([
      await this.picture(),
      ...finishOf(this.loaded.scene, this.limits),
      ...captionsOf(visibleVolumes(this.loaded)),
    ]);
  }

  /** What version 0.1.0 may have written in place of `film`, at one of these noise levels. */
  legacyFilms(noiseLevels: readonly (number | undefined)[]): Promise<string[]> {
    const { range } = this;
    return this.legacy(noiseLevels, [range && { firstSample: range.firstSample, samples: range.samples }]);
  }

  /** What version 0.1.0 may have written in place of `contents`. */
  legacyContents(noiseLevels: readonly (number | undefined)[]): Promise<string[]> {
    return this.legacy(noiseLevels, finishOf(this.loaded.scene, this.limits));
  }

  private picture(): Promise<string> {
    const { loaded } = this;
    return (this.pictureDigest ??= dataDigests(loaded).then((data) =>
      digestJson([pictureSettings(loaded.scene), data]),
    ));
  }

  private async legacy(noiseLevels: readonly (number | undefined)[], suffix: readonly unknown[]): Promise<string[]> {
    // That version showed one level of a pyramid, which is another picture.
    if (this.loaded.assets.refinement) return [];
    const { legacyDigests } = await import('./legacy/digests.ts');
    return legacyDigests(visibleVolumes(this.loaded), this.provenance, noiseLevels, suffix);
  }
}

/** A digest of version 0.1.0 hides its noise level, so the likely ones are tried: none, and all of two digits. */
export const LIKELY_NOISE_LEVELS: readonly (number | undefined)[] = [
  undefined,
  ...[4, 3, 2].flatMap((decimals) => Array.from({ length: 90 }, (_, i) => Number(`${10 + i}e-${decimals}`))),
];

/** Whether sampling down to one noise level also meets another. With none, sampling never stops early. */
export const meetsNoiseLevel = (reached: number | undefined, wanted: number | undefined): boolean =>
  (reached ?? 0) <= (wanted ?? 0);
