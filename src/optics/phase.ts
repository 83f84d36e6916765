// A phase function is a weighted sum of lobes of four shapes. A cosine is that of the deflection: 1 is straight on.
import { mieFit } from './mie-fit.ts';
import { tableValue, type PhaseTable } from './phase-table.ts';

export type Phase =
  | { type: 'isotropic' }
  | { type: 'henyey-greenstein'; g: number }
  | { type: 'schlick'; k?: number; g?: number }
  | { type: 'rayleigh' }
  | { type: 'mie'; diameter: number }
  | TabulatedPhase
  | { type: 'mixture'; lobes: { weight: number; phase: Phase }[] };

export type TabulatedPhase =
  { type: 'table'; path: string } | { type: 'droplets'; diameter: number; variance: number; chromatic: boolean };

/** The tables of a scene's phase functions, by their `tableKey`. */
export type PhaseTables = ReadonlyMap<string, PhaseTable>;

export const tableKey = (phase: TabulatedPhase): string =>
  JSON.stringify(phase.type === 'table' ? phase.path : [phase.diameter, phase.variance, phase.chromatic]);

/** A mixture's parts, or else the phase function itself. */
export const partsOf = (phase: Phase): Phase[] =>
  phase.type === 'mixture' ? phase.lobes.flatMap((part) => partsOf(part.phase)) : [phase];

export const isTabulated = (phase: Phase): phase is TabulatedPhase =>
  phase.type === 'table' || phase.type === 'droplets';

/** Draine's shape is Henyey-Greenstein's times 1 + alpha × cosine². */
export interface Lobe {
  readonly shape: 'henyey-greenstein' | 'schlick' | 'draine' | 'table';
  readonly weight: number;
  /** Schlick's k, for that shape. */
  readonly g: number;
  readonly alpha: number;
  readonly table?: PhaseTable;
}

/** The greatest 32-bit float below 1. */
const ALMOST_ONE = 1 - 2 ** -24;
/** Schlick's fit passes 1 at g = 0.938; a lobe this narrow still has a visible width. */
const GREATEST_FITTED_K = 0.999;

const within = (limit: number, value: number) => Math.max(-limit, Math.min(limit, value));

const lobe = (shape: Lobe['shape'], g: number, alpha = 0, weight = 1): Lobe => ({
  shape,
  weight,
  g: within(ALMOST_ONE, g),
  alpha,
});

export const schlickK = (g: number): number => within(GREATEST_FITTED_K, 1.55 * g - 0.55 * g ** 3);

/** The weights add up to 1. */
export function lobesOf(phase: Phase, tables?: PhaseTables): Lobe[] {
  switch (phase.type) {
    case 'isotropic':
      return [lobe('henyey-greenstein', 0)];
    case 'henyey-greenstein':
      return [lobe('henyey-greenstein', phase.g)];
    case 'schlick':
      return [lobe('schlick', phase.k ?? schlickK(phase.g ?? 0))];
    case 'rayleigh':
      return [lobe('draine', 0, 1)];
    case 'mie': {
      const { peakG, bulkG, alpha, bulkWeight } = mieFit(phase.diameter);
      return [lobe('henyey-greenstein', peakG, 0, 1 - bulkWeight), lobe('draine', bulkG, alpha, bulkWeight)];
    }
    case 'table':
    case 'droplets': {
      const table = tables?.get(tableKey(phase));
      if (!table) throw new Error(`the phase function ${tableKey(phase)} was not loaded`);
      return [{ ...lobe('table', 0), table }];
    }
    case 'mixture': {
      const total = phase.lobes.reduce((sum, { weight }) => sum + weight, 0);
      return phase.lobes.flatMap((part) =>
        lobesOf(part.phase, tables).map((each) => ({ ...each, weight: each.weight * (part.weight / total) })),
      );
    }
  }
}

const draineNorm = ({ g, alpha }: Lobe) => 1 + (alpha * (1 + 2 * g * g)) / 3;

/** The constant factor of a lobe, with its weight. */
export const lobeScale = (each: Lobe): number => (each.weight * (1 - each.g ** 2)) / (4 * Math.PI * draineNorm(each));

function lobeValue(each: Lobe, cosine: number): number {
  const { shape, g, alpha, table } = each;
  if (table) return each.weight * tableValue(table, cosine);
  if (shape === 'schlick') return lobeScale(each) / (1 - g * cosine) ** 2;
  return (lobeScale(each) * (1 + alpha * cosine ** 2)) / ((g - cosine) ** 2 + 1 - cosine ** 2) ** 1.5;
}

function lobeMeanCosine(each: Lobe): number {
  const { shape, g, alpha, table } = each;
  if (table) return table.meanCosine;
  if (shape !== 'schlick') return (g * (1 + (alpha * (3 + 2 * g * g)) / 5)) / draineNorm(each);
  return Math.abs(g) < 1e-3 ? (2 * g) / 3 : (g - (1 - g * g) * Math.atanh(g)) / (g * g);
}

/** Per steradian. Of a coloured table, this and the next give the mean over the channels. */
export const phaseValue = (phase: Phase, cosine: number, tables?: PhaseTables): number =>
  lobesOf(phase, tables).reduce((sum, each) => sum + lobeValue(each, cosine), 0);

export const meanCosine = (phase: Phase, tables?: PhaseTables): number =>
  lobesOf(phase, tables).reduce((sum, each) => sum + each.weight * lobeMeanCosine(each), 0);
