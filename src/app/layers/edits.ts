// Edits of a scene's layers. Each gives a new scene, and leaves the layers that it does not change the same objects.
import type { Range } from '../../base/ranges.ts';
import type { Vec3 } from '../../base/vector.ts';
import { colourScale } from '../../figure/colour-scale.ts';
import { layerColour, recoloured } from '../../optics/layer-transfer.ts';
import { remapTransfer, type Interval } from '../../optics/transfer-function.ts';
import { withoutVolume } from '../../scene/measurements.ts';
import { isClassified, isVisible, type Scene, type SceneDraft, type SceneVolume } from '../../scene/scene.ts';
import { roundedTransfer } from '../tools/transfer/editing.ts';

/** How far a row's colour may be from the layer's hue, in linear light. */
const HUE_TOLERANCE = 0.02;

const withLayer = (scene: Scene, index: number, change: Partial<SceneVolume>): Scene => ({
  ...scene,
  volumes: scene.volumes.with(index, { ...scene.volumes[index], ...change }),
});

/** The layer's colour, if its transfer function has one hue throughout. */
export function hueOf({ transferFunction }: SceneVolume): Vec3 | undefined {
  const hue = layerColour(transferFunction);
  const peak = Math.max(...hue);
  const isOfHue = ([, ...colour]: readonly number[]) =>
    colour.every((channel, i) => Math.abs(channel - (hue[i] * Math.max(...colour)) / peak) < HUE_TOLERANCE);
  return peak === 0 || transferFunction.color.every(isOfHue) ? hue : undefined;
}

export const withColour = (scene: Scene, index: number, colour: Vec3): Scene =>
  withLayer(
    scene,
    index,
    isClassified(scene, scene.volumes[index])
      ? { transferFunction: recoloured(scene.volumes[index].transferFunction, colour) }
      : { medium: { ...scene.volumes[index].medium, color: [...colour] } },
  );

/** A projection may have one window for all layers, in place of their ranges. */
const sharedWindow = ({ render: { mode, visualization } }: Scene) =>
  mode === 'mip' || mode === 'xray' ? visualization.window : undefined;

/** The values over which its opacity or its colour changes, which its colour bar spans too. */
function ownRange({ transferFunction }: SceneVolume): Interval {
  const { min, max } = colourScale(transferFunction);
  return [min, max];
}

export function rangeOf(scene: Scene, index: number): Range {
  const [min, max] = sharedWindow(scene) ?? ownRange(scene.volumes[index]);
  return { min, max };
}

/** It ends a projection's shared window, which would hide the change. */
export function withRange(scene: Scene, index: number, { min, max }: Range): Scene {
  const entry = scene.volumes[index];
  const transferFunction = roundedTransfer(remapTransfer(entry.transferFunction, ownRange(entry), [min, max]), 10);
  const { render } = scene;
  const freed = sharedWindow(scene) && { ...render, visualization: { ...render.visualization, window: undefined } };
  return { ...withLayer(scene, index, { transferFunction }), render: freed ?? render };
}

export const withVisible = (scene: Scene, shows: (index: number) => boolean): Scene => ({
  ...scene,
  volumes: scene.volumes.map((entry, index) =>
    shows(index) === isVisible(entry) ? entry : { ...entry, visible: shows(index) ? undefined : false },
  ),
});

export const withoutLayer = <Draft extends SceneDraft>(scene: Draft, index: number): Draft => ({
  ...scene,
  volumes: scene.volumes.toSpliced(index, 1),
  measurements: withoutVolume(scene.measurements, index),
});
