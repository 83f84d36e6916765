// The figure that a scene's `display.figure` asks for.
import { invert, transformVector } from '../base/affine.ts';
import { groupBy } from '../base/group-by.ts';
import type { LinearImage, DisplayImage } from '../base/image.ts';
import { formatNumber } from '../base/ranges.ts';
import { lengthUnitOf } from '../base/units.ts';
import { dot, length, subtract } from '../base/vector.ts';
import { lengthSymbol } from '../formats/units.ts';
import type { LoadedScene, VolumeAsset } from '../load/assets.ts';
import { visibleVolumes } from '../render/visible-volumes.ts';
import type { FigureSettings } from '../scene/render-settings.ts';
import { isVisible } from '../scene/scene.ts';
import { transformToAffine } from '../scene/transform.ts';
import { cameraAxes, halfViewHeight } from '../scene/view.ts';
import type { ColourBar, Figure, MarkerPole, Scale } from './figure.ts';
import { legendOf, valueUnitOf } from './legend.ts';
import { AXIS_COLOURS, polesOf } from './poles.ts';

const COLOURS = 256;
/** More than any layout has room for. */
const MOST_BARS = 64;

/** Exposes and tone maps as the picture was. */
export type Develop = (image: LinearImage) => Promise<DisplayImage>;

/** At the target's distance, and in the file of the first volume that has a unit, whatever its transform. */
function scaleOf({ scene, assets }: LoadedScene, settings: FigureSettings, height: number): Scale {
  const { camera } = scene;
  const distance = camera.type === 'perspective' ? length(subtract(camera.target, camera.position)) : 1;
  const perPixel = (2 * halfViewHeight(camera) * distance) / height;
  const index = assets.volumes.findIndex(({ volume }) => lengthUnitOf(volume));
  if (settings.lengthUnit || index < 0)
    return {
      perPixel,
      unit: lengthSymbol(settings.lengthUnit) ?? settings.lengthUnit,
      length: settings.scaleBarLength,
    };
  const toFile = invert(transformToAffine(scene.volumes[index].transform));
  return {
    perPixel: perPixel * length(transformVector(toFile, cameraAxes(camera).right)),
    unit: lengthUnitOf(assets.volumes[index].volume),
    length: settings.scaleBarLength,
  };
}

function titleOf({ scene }: LoadedScene, asset: VolumeAsset, index: number): string {
  const [{ name }, unit] = [asset.grid, valueUnitOf(asset)];
  const place = scene.volumes.slice(0, index + 1).filter(isVisible).length;
  const unnamed = scene.volumes.filter(isVisible).length > 1 ? `Volume ${place}` : 'Value';
  return `${scene.volumes[index].name ?? (name && name !== 'values' ? name : unnamed)}${unit && ` (${unit})`}`;
}

/** Copies of one volume share a bar. */
async function colourBarsOf(loaded: LoadedScene, { colorBarTitles = [] }: FigureSettings, develop: Develop) {
  const { scene, assets } = loaded;
  const shown = scene.volumes.flatMap((entry, index) => {
    const legend = isVisible(entry) && legendOf(loaded, index);
    const key = JSON.stringify([entry.source, entry.transferFunction, colorBarTitles[index] ?? entry.name]);
    return legend ? { index, legend, key } : [];
  });
  const bars: ColourBar[] = [];
  for (const [{ index, legend }] of [...groupBy(shown, ({ key }) => key).values()].slice(0, MOST_BARS)) {
    const radiance = Array.from({ length: COLOURS }, (_, i) => legend.colourAt((i + 0.5) / COLOURS));
    const { pixels } = await develop({ width: COLOURS, height: 1, pixels: Float32Array.from(radiance.flat()) });
    const digits = [...pixels].map((byte) => byte.toString(16).padStart(2, '0'));
    const { ticks, positionOf } = legend.scale;
    bars.push({
      title: colorBarTitles[index] ?? titleOf(loaded, assets.volumes[index], index),
      colours: radiance.map((_, i) => `#${digits.slice(4 * i, 4 * i + 4).join('')}`),
      ticks: ticks.map((value) => ({ position: positionOf(value), text: formatNumber(value, 7) })),
    });
  }
  return bars;
}

/** All six sides of the first patient, or else the world's three axes. */
function orientationOf({ scene, assets }: LoadedScene): MarkerPole[] {
  const index = assets.volumes.findIndex(({ volume }) => volume.anatomical);
  const patient =
    index < 0 ? undefined : { ...assets.volumes[index], transform: transformToAffine(scene.volumes[index].transform) };
  const { right, up, forward } = cameraAxes(scene.camera);
  return polesOf(patient)
    .filter(({ sign }) => patient || sign > 0)
    .map(({ letter, axis, sign, direction }) => ({
      letter,
      colour: AXIS_COLOURS[axis],
      isPositive: sign > 0,
      direction: [dot(direction, right), dot(direction, up), -dot(direction, forward)],
    }));
}

/** `height` is that of the camera's whole picture in pixels, before any crop. */
export async function describeFigure(
  loaded: LoadedScene,
  settings: FigureSettings,
  height: number,
  develop: Develop,
): Promise<Figure> {
  return {
    scale: settings.scaleBar ? scaleOf(visibleVolumes(loaded), settings, height) : undefined,
    colourBars: settings.colorBars ? await colourBarsOf(loaded, settings, develop) : undefined,
    orientation: settings.orientation ? orientationOf(visibleVolumes(loaded)) : undefined,
    textScale: settings.textScale,
  };
}
