// Cultured cells with four stains, as a confocal microscope records them.
import type { Box } from '../../../base/vector.ts';
import { periodicYield } from '../../../base/yield.ts';
import type { ChannelDisplay, DenseGrid, Volume } from '../../grid.ts';
import { latticeOver, latticeToWorld } from '../lattice.ts';
import type { BuiltInOptions } from '../options.ts';
import { Random } from '../random.ts';
import { stainDividingCell } from './dividing-cell.ts';
import { stainSpreadCell, type Footprint, type Stains } from './spread-cell.ts';
import { Stain } from './stain.ts';

const FIELD: Box = { min: [-77, -46, -0.5], max: [77, 46, 14] };

const SPREAD: readonly Footprint[] = [
  { x: -45, y: 22, radii: [27, 19], turn: 0.35 },
  { x: -46, y: -13, radii: [29, 17], turn: -0.1 },
  { x: 11, y: 24, radii: [27, 18], turn: -0.3 },
  { x: 46, y: -20, radii: [30, 18], turn: -0.5 },
  { x: 1, y: -25, radii: [25, 17], turn: -0.35 },
];
const DIVIDING: Footprint = { x: -8, y: 1, radii: [9, 9], turn: 0.55 };

const CHANNELS: Record<keyof Stains, ChannelDisplay & { name: string }> = {
  nuclei: { name: 'Nuclei', colour: [0.03, 0.2, 1] },
  microtubules: { name: 'Microtubules', colour: [0.1, 1, 0.12] },
  mitochondria: { name: 'Mitochondria', colour: [1, 0.05, 0.55] },
  actin: { name: 'Actin', colour: [1, 0.45, 0.02], active: false },
};

export async function generate({ seed, resolution = 480 }: BuiltInOptions): Promise<Volume> {
  const lattice = latticeOver(FIELD, resolution);
  const [nuclei, microtubules, mitochondria, actin] = Object.keys(CHANNELS).map(() => new Stain(lattice));
  const stains: Stains = { nuclei, microtubules, mitochondria, actin };
  const [random, yieldIfDue] = [new Random(seed), periodicYield()];
  for (const footprint of SPREAD) {
    stainSpreadCell(stains, footprint, random.split());
    await yieldIfDue();
  }
  stainDividingCell(stains, DIVIDING, random.split());
  const grids = Object.entries(CHANNELS).map(([key, { name, ...display }]): DenseGrid => ({
    layout: 'dense',
    name,
    kind: 'field',
    channel: { ...display, of: 'cells' },
    indexToWorld: latticeToWorld(lattice),
    size: lattice.size,
    values: stains[key as keyof Stains].counts(),
    slope: 1,
    intercept: 0,
  }));
  return { format: 'built-in', grids, notes: [], timePoints: 1, anatomical: false, lengthUnit: 'µm', up: [0, 0, 1] };
}
