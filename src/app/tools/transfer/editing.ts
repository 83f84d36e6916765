import { around, featureValues } from '../../../optics/transfer-window.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { widened, type Range } from '../numbers.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';
import type { PointSource } from './point-editor.ts';

export { millimetreOf } from '../../../load/preset-scale.ts';

/** One page of the editor. */
export interface EditorPage {
  readonly element: HTMLElement;
  draw(target: SelectedVolume): void;
  /** Forgets the zoom and the selection, which belonged to another volume or function. */
  reset(): void;
}

export function editTransfer(
  context: ToolContext,
  change: (transfer: TransferFunction, target: SelectedVolume) => TransferFunction | undefined,
  options?: EditOptions,
): void {
  const target = selectedVolumeOf(context);
  if (target)
    void context.set([...target.path, 'transferFunction'], change(target.entry.transferFunction, target), options);
}

export const transferSource = (context: ToolContext): PointSource<TransferFunction> => ({
  read: () => selectedVolumeOf(context)?.entry.transferFunction,
  edit: (change, options) => editTransfer(context, change, options),
  commit: () => context.commit(),
});

/** Holds the data and every point of its transfer function. */
export function wholeRange({ grid, entry: { transferFunction } }: SelectedVolume): Range {
  const { min, max } = gridStatistics(grid);
  const rows = [...transferFunction.opacity, ...transferFunction.color];
  return widened(around([min, max, ...rows.map(([value]) => value), ...featureValues(transferFunction)]));
}

/** Drops the last digits of every number, which only the arithmetic put there. */
export const roundedTransfer = <T>(data: T, digits: number): T =>
  JSON.parse(JSON.stringify(data), (_, value) =>
    typeof value === 'number' ? Number(value.toPrecision(digits)) : value,
  );
