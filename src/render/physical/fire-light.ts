import { determinant, invert, toRows } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Shader, ShaderInputs } from '../../gpu/shader.ts';
import { aliasTable } from '../../optics/alias-table.ts';
import { placeIn } from '../grids/lattice.ts';
import { resample, type MajorantCells } from './majorant-cells.ts';
import { layerOf } from './majorant-grid.ts';
import type { PhysicalFire } from './media.ts';

/** Planck's second constant over the wavelength at which the eye is keenest, in kelvin. */
const WIEN_KELVIN = 14388 / 0.58;
/** Of the samples, this fraction is dealt out evenly among all cells that emit at all, in case the guess is poor. */
const UNIFORM_FRACTION = 0.05;

/** A guess of each cell's mean emission, which is above 0 wherever there is any. */
function guessEmission(
  { temperature, flame, heatMap, kelvin, intensity }: PhysicalFire,
  cells: MajorantCells,
): Float32Array {
  const heatOf = (value: number) => heatMap[0] + heatMap[1] * value;
  const luminance = (min: number, max: number) => {
    const heat = Math.max(0, heatOf(0.3 * min + 0.7 * max));
    const kelvins = Math.max(1, kelvin[0] + (kelvin[1] - kelvin[0]) * heat);
    return heatOf(max) > 0 ? Math.max(1e-9, Math.exp(WIEN_KELVIN / kelvin[1] - WIEN_KELVIN / kelvins)) : 0;
  };
  const flames = flame && layerOf(flame, (min, max) => (max > 0 ? Math.max(min, 0) + max : 0));
  const scales = flames && resample(flames, cells.worldToCell, cells.size);
  const heats = resample(layerOf(temperature, luminance), cells.worldToCell, cells.size);
  return heats.map((heat, cell) => heat * (scales?.[cell] ?? 1) * Math.max(intensity, 1e-9));
}

/** The cells that emit, and the probability with which each is picked. */
function litCells(fires: readonly PhysicalFire[], cells: MajorantCells): { lit: Uint32Array; pmf: Float64Array } {
  const guesses = fires
    .map((fire) => guessEmission(fire, cells))
    .reduce((a, b) => a.map((value, cell) => value + b[cell]));
  // The table cannot be empty, and to sample a dark cell does no harm.
  if (!guesses.some((guess) => guess > 0)) guesses[0] = 1;
  const lit = new Uint32Array(guesses.length).map((_, cell) => cell).filter((cell) => guesses[cell] > 0);
  const total = guesses.reduce((sum, guess) => sum + guess);
  const pmf = new Float64Array(lit).map(
    (cell) => ((1 - UNIFORM_FRACTION) * guesses[cell]) / total + UNIFORM_FRACTION / lit.length,
  );
  return { lit, pmf };
}

function packCells(layout: Shader, lit: Uint32Array, pmf: Float64Array, size: Vec3, cellVolume: number): ArrayBuffer {
  const { keep, alias } = aliasTable(pmf);
  const stride = layout.sizeOf('FireCell') / 4;
  const [thresholdAt, aliasAt, cornerAt, pdfAt] = ['aliasThreshold', 'aliasIndex', 'corner', 'pdf'].map(
    (field) => layout.offsetOf('FireCell', field) / 4,
  );
  const floats = new Float32Array(stride * lit.length);
  const words = new Uint32Array(floats.buffer);
  lit.forEach((cell, i) => {
    floats[stride * i + thresholdAt] = keep[i];
    words[stride * i + aliasAt] = alias[i];
    floats.set(placeIn(size, cell), stride * i + cornerAt);
    floats[stride * i + pdfAt] = pmf[i] / cellVolume;
  });
  return floats.buffer;
}

/** The table of wgsl/lights/fire.wgsl. */
export class FireLight {
  private readonly memo = new Memo<ShaderInputs>();
  private table?: GPUBuffer;

  constructor(private readonly gpu: Gpu) {}

  async update(fires: readonly PhysicalFire[], cells: MajorantCells): Promise<ShaderInputs> {
    const layout = await this.gpu.shader('lights/fire', { conditions: { SAMPLED_FIRE: true } });
    const key = JSON.stringify(fires.map(({ kelvin, intensity }) => [kelvin, fires.length > 1 && intensity]));
    return this.memo.get([cells, key], () => {
      const { lit, pmf } = litCells(fires, cells);
      const cellToWorld = invert(cells.worldToCell);
      const cellVolume = Math.abs(determinant(cellToWorld));
      const bytes = packCells(layout, lit, pmf, cells.size, cellVolume);
      this.dispose();
      this.table = this.gpu.storage('fire cells', bytes.byteLength);
      this.gpu.writeBuffer(this.table, bytes);
      const brightVolume = cellVolume / pmf.reduce((sum, p) => sum + p * p, 0);
      const fireLight = { cellToWorld: toRows(cellToWorld), area: brightVolume ** (2 / 3) };
      return { conditions: { SAMPLED_FIRE: true }, bindings: { fireLight, fireCells: this.table } };
    });
  }

  dispose(): void {
    this.table?.destroy();
  }
}
