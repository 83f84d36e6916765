import type { Measurement } from '../../../scene/measurements.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';

export function addMeasurement(context: ToolContext, measurement: Measurement): void {
  void context.set(['measurements'], [...(context.loaded.scene.measurements ?? []), measurement]);
}

export function removeMeasurement(context: ToolContext, index: number): void {
  const rest = context.loaded.scene.measurements?.toSpliced(index, 1);
  void context.set(['measurements'], rest?.length ? rest : undefined);
}

export function movePoint(
  context: ToolContext,
  index: number,
  point: number,
  to: readonly number[],
  options?: EditOptions,
): void {
  void context.set(['measurements', index, 'points', point], to, options);
}
