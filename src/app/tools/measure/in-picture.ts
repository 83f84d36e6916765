import { invert, transformPoint } from '../../../base/affine.ts';
import { add, dot, scale, subtract } from '../../../base/vector.ts';
import { cameraAxes } from '../../../scene/view.ts';
import type { ToolContext } from '../../tool-context.ts';
import { surfaceAlong } from '../picking.ts';
import { project, rayThrough, sizeOf, type Pixel } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import { selectedVolumeOf, watch } from '../selected-volume.ts';
import { MeasurementLayer, type Grip } from './layer.ts';
import { marksInPicture } from './marks.ts';
import { measurementsOf, sharesSelectedSpace } from './results.ts';

/** Draws the scene's measurements on the 3D picture from now on. */
export function mountMeasurements(context: ToolContext, link: SectionLink): void {
  // A point follows the surface under the pointer. Off it, and for a box's corner, it keeps its depth.
  const positionAt = ({ listed: { measurement, target }, position }: Grip, [x, y]: Pixel) => {
    const { loaded } = context;
    const { scene } = loaded;
    const size = sizeOf(context.overlay);
    const ray = rayThrough(scene.camera, size, { x: x / size.width, y: y / size.height });
    const onSurface = measurement.type === 'box' ? undefined : surfaceAlong(ray, target, loaded);
    if (onSurface) return onSurface;
    const { forward } = cameraAxes(scene.camera);
    const depth = dot(subtract(transformPoint(target.transform, position), ray.origin), forward);
    const inWorld = add(ray.origin, scale(ray.direction, depth / dot(ray.direction, forward)));
    return transformPoint(invert(target.transform), inWorld);
  };
  const layer = new MeasurementLayer(context, link, positionAt, ({ listed, position }) => {
    if (sharesSelectedSpace(context, listed.target)) link.moveCursor?.(position);
  });
  const draw = () => {
    const { loaded } = context;
    const [target, size] = [selectedVolumeOf(context), sizeOf(context.overlay)];
    const placed = target ? (link.tool?.placed ?? []).map((point) => transformPoint(target.transform, point)) : [];
    layer.draw(
      marksInPicture(measurementsOf(loaded), (point) => project(loaded.scene.camera, size, point)),
      placed.map((point) => project(loaded.scene.camera, size, point)).filter((pixel) => pixel !== undefined),
    );
  };
  context.overlay.prepend(layer.element);
  new ResizeObserver(draw).observe(layer.element);
  link.subscribe(draw);
  watch(context, draw);
}
