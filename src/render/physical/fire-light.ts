import { determinant, invert, toRows } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Shader, ShaderInputs } from '../../gpu/shader.ts';
import { aliasTable } from '../../optics/alias-table.ts';
import { placeIn } from '../grids/lattice.ts';
import type { MajorantCells } from './majorant-cells.ts';
import { BURNS } from './majorant-layer.ts';

/** Of the samples, this fraction is dealt out evenly among all cells that may burn, in case a flame was missed. */
const UNIFORM_FRACTION = 0.05;
/** Over the square of the bright part's side. With more, scattered rays take more of the fire that is near. */
const APPARENT_AREA = 4;
/** Beyond this many cells, each is measured at fewer points. */
const FEW_CELLS = 2 ** 15;

/** Each as four floats, of which the first three are its corner. */
function burningCells({ marks, size }: MajorantCells): Float32Array<ArrayBuffer> {
  const corners: number[] = [];
  marks.forEach((mark, cell) => mark & BURNS && corners.push(...placeIn(size, cell), 0));
  // The table cannot be empty, and to sample a dark cell does no harm.
  return corners.length > 0 ? Float32Array.from(corners) : new Float32Array(4);
}

function pmfOf(surveyed: Float32Array): Float64Array {
  const powers = Float64Array.from({ length: surveyed.length / 4 }, (_, cell) => surveyed[4 * cell + 3]);
  const total = powers.reduce((sum, power) => sum + power);
  const uniform = total > 0 ? UNIFORM_FRACTION : 1;
  return powers.map((power) => ((1 - uniform) * power) / (total || 1) + uniform / powers.length);
}

function packCells(layout: Shader, surveyed: Float32Array, pmf: Float64Array, cellVolume: number): ArrayBuffer {
  const { keep, alias } = aliasTable(pmf);
  const stride = layout.sizeOf('FireCell') / 4;
  const [thresholdAt, aliasAt, cornerAt, pdfAt] = ['aliasThreshold', 'aliasIndex', 'corner', 'pdf'].map(
    (field) => layout.offsetOf('FireCell', field) / 4,
  );
  const floats = new Float32Array(stride * pmf.length);
  const words = new Uint32Array(floats.buffer);
  pmf.forEach((probability, i) => {
    floats[stride * i + thresholdAt] = keep[i];
    words[stride * i + aliasAt] = alias[i];
    floats.set(surveyed.subarray(4 * i, 4 * i + 3), stride * i + cornerAt);
    floats[stride * i + pdfAt] = probability / cellVolume;
  });
  return floats.buffer;
}

/** The table of wgsl/lights/fire.wgsl. */
export class FireLight {
  private memo = new Memo<Promise<ShaderInputs>>();
  private table?: GPUBuffer;

  constructor(private readonly gpu: Gpu) {}

  /** `media` has all that wgsl/media/fire.wgsl needs. */
  async update(media: Required<ShaderInputs>, cells: MajorantCells): Promise<ShaderInputs> {
    const key = JSON.stringify(['fires', 'boundaries', 'motions', 'rampRows'].map((name) => media.bindings[name]));
    try {
      return await this.memo.get([cells, key], () => this.build(media, cells));
    } catch (fault) {
      this.memo = new Memo();
      throw fault;
    }
  }

  dispose(): void {
    this.table?.destroy();
  }

  private async build(media: Required<ShaderInputs>, cells: MajorantCells): Promise<ShaderInputs> {
    const cellToWorld = invert(cells.worldToCell);
    const [layout, surveyed] = await Promise.all([
      this.gpu.shader('lights/fire', { conditions: { SAMPLED_FIRE: true } }),
      this.survey(media, burningCells(cells), toRows(cellToWorld)),
    ]);
    const pmf = pmfOf(surveyed);
    const cellVolume = Math.abs(determinant(cellToWorld));
    const bytes = packCells(layout, surveyed, pmf, cellVolume);
    this.dispose();
    this.table = this.gpu.storage('fire cells', bytes.byteLength);
    this.gpu.writeBuffer(this.table, bytes);
    const brightVolume = cellVolume / pmf.reduce((sum, p) => sum + p * p, 0);
    const fireLight = { cellToWorld: toRows(cellToWorld), area: APPARENT_AREA * brightVolume ** (2 / 3) };
    return { conditions: { SAMPLED_FIRE: true }, bindings: { fireLight, fireCells: this.table } };
  }

  private async survey(media: Required<ShaderInputs>, cells: Float32Array<ArrayBuffer>, cellToWorld: number[]) {
    const { gpu } = this;
    const kernel = await gpu.kernel('lights/fire_power', media);
    const surveyedCells = gpu.storage('burning cells', cells.byteLength);
    try {
      gpu.writeBuffer(surveyedCells, cells);
      const fireSurvey = { cellToWorld, samples: cells.length / 4 > FEW_CELLS ? 2 : 3 };
      kernel.run({ ...media.bindings, surveyedCells, fireSurvey }, [cells.length / 4 / 64]);
      return new Float32Array(await gpu.read(surveyedCells));
    } finally {
      surveyedCells.destroy();
    }
  }
}
