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

const FIELD: Box = { min: [-72, -42, -0.5], max: [72, 42, 14] };

const SPREAD: readonly Footprint[] = [
  { x: -40, y: 17, radii: [28, 20], turn: 0.3 },
  { x: -31, y: -19, radii: [32, 19], turn: -0.12 },
  { x: 13, y: 21, radii: [28, 17], turn: -0.15 },
  { x: 49, y: 4, radii: [30, 18], turn: 1.25 },
  { x: 19, y: -23, radii: [24, 16], turn: 0.2 },
];
const DIVIDING: Footprint = { x: -3, y: -2, radii: [9, 9], turn: 0.55 };

const CHANNELS: Record<keyof Stains, ChannelDisplay & { name: string }> = {
  nuclei: { name: 'Nuclei', colour: [0.03, 0.2, 1] },
  microtubules: { name: 'Microtubules', colour: [0.1, 1, 0.12] },
  mitochondria: { name: 'Mitochondria', colour: [1, 0.05, 0.55] },
  actin: { name: 'Actin', colour: [1, 0.45, 0.02], active: false },
};

export async function generate({ seed, resolution = 448 }: BuiltInOptions): Promise<Volume> {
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
