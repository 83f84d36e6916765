import { determinant, invert, toRows } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Shader, ShaderInputs } from '../../gpu/shader.ts';
import { aliasTable } from '../../optics/alias-table.ts';
import { placeIn } from '../grids/lattice.ts';
import { resample, type MajorantCells } from './majorant-cells.ts';
import { layerOf } from './majorant-grid.ts';
import type { Glow } from './media.ts';

/** Planck's second constant over the wavelength at which the eye is keenest, in kelvin. */
const WIEN_KELVIN = 14388 / 0.58;
/** Of the samples, this share is dealt out evenly among all cells that glow at all, in case the guess is poor. */
const EVEN_SHARE = 0.05;

/** A guess of each cell's mean glow, which is above 0 wherever there is any. */
function guessGlow({ temperature, flame, heatMap, kelvin, strength }: Glow, cells: MajorantCells): Float32Array {
  const heatOf = (value: number) => heatMap[0] + heatMap[1] * value;
  const luminance = (min: number, max: number) => {
    const heat = Math.max(0, heatOf(0.3 * min + 0.7 * max));
    const kelvins = Math.max(1, kelvin[0] + (kelvin[1] - kelvin[0]) * heat);
    return heatOf(max) > 0 ? Math.max(1e-9, Math.exp(WIEN_KELVIN / kelvin[1] - WIEN_KELVIN / kelvins)) : 0;
  };
  const flames = flame && layerOf(flame, (min, max) => (max > 0 ? Math.max(min, 0) + max : 0));
  const scales = flames && resample(flames, cells.worldToCell, cells.size);
  const heats = resample(layerOf(temperature, luminance), cells.worldToCell, cells.size);
  return heats.map((heat, cell) => heat * (scales?.[cell] ?? 1) * Math.max(strength, 1e-9));
}

/** The cells that glow, and the chance with which each is picked. */
function litCells(glows: readonly Glow[], cells: MajorantCells): { lit: Uint32Array; chances: Float64Array } {
  const guesses = glows.map((glow) => guessGlow(glow, cells)).reduce((a, b) => a.map((value, cell) => value + b[cell]));
  // The table cannot be empty, and to sample a dark cell does no harm.
  if (!guesses.some((guess) => guess > 0)) guesses[0] = 1;
  const lit = new Uint32Array(guesses.length).map((_, cell) => cell).filter((cell) => guesses[cell] > 0);
  const total = guesses.reduce((sum, guess) => sum + guess);
  const chances = new Float64Array(lit).map(
    (cell) => ((1 - EVEN_SHARE) * guesses[cell]) / total + EVEN_SHARE / lit.length,
  );
  return { lit, chances };
}

function packCells(
  layout: Shader,
  lit: Uint32Array,
  chances: Float64Array,
  size: Vec3,
  cellVolume: number,
): ArrayBuffer {
  const { keep, alias } = aliasTable(chances);
  const stride = layout.sizeOf('GlowCell') / 4;
  const [keepAt, otherwiseAt, cornerAt, pdfAt] = ['keep', 'otherwise', 'corner', 'pdf'].map(
    (field) => layout.offsetOf('GlowCell', field) / 4,
  );
  const floats = new Float32Array(stride * lit.length);
  const words = new Uint32Array(floats.buffer);
  lit.forEach((cell, i) => {
    floats[stride * i + keepAt] = keep[i];
    words[stride * i + otherwiseAt] = alias[i];
    floats.set(placeIn(size, cell), stride * i + cornerAt);
    floats[stride * i + pdfAt] = chances[i] / cellVolume;
  });
  return floats.buffer;
}

/** The table of wgsl/lights/fire.wgsl. */
export class GlowTable {
  private readonly memo = new Memo<ShaderInputs>();
  private table?: GPUBuffer;

  constructor(private readonly gpu: Gpu) {}

  async update(glows: readonly Glow[], cells: MajorantCells): Promise<ShaderInputs> {
    const layout = await this.gpu.shader('lights/fire', { conditions: { SAMPLED_GLOW: true } });
    const key = JSON.stringify(glows.map(({ kelvin, strength }) => [kelvin, glows.length > 1 && strength]));
    return this.memo.get([cells, key], () => {
      const { lit, chances } = litCells(glows, cells);
      const cellToWorld = invert(cells.worldToCell);
      const cellVolume = Math.abs(determinant(cellToWorld));
      const bytes = packCells(layout, lit, chances, cells.size, cellVolume);
      this.dispose();
      this.table = this.gpu.storage('glow cells', bytes.byteLength);
      this.gpu.writeBuffer(this.table, bytes);
      const brightVolume = cellVolume / chances.reduce((sum, chance) => sum + chance * chance, 0);
      const glow = { cellToWorld: toRows(cellToWorld), area: brightVolume ** (2 / 3) };
      return { conditions: { SAMPLED_GLOW: true }, bindings: { glow, glowCells: this.table } };
    });
  }

  dispose(): void {
    this.table?.destroy();
  }
}
