import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import { aliasTable } from '../../optics/alias-table.ts';
import { segmentMasses, TABLE_NODES, type PhaseTable } from '../../optics/phase-table.ts';
import { lobeScale, lobesOf, type Lobe, type Phase, type PhaseTables } from '../../optics/phase.ts';

/** In the order of the constants in wgsl/phase/lobe.wgsl. */
const SHAPES: readonly Lobe['shape'][] = ['henyey-greenstein', 'schlick', 'draine', 'table'];

/** What a float keeps of a fraction beside an index of twelve bits. */
const THRESHOLD_STEP = 2 ** -12;

function lobeUniform(lobe: Lobe, cdf: number, tables: readonly PhaseTable[]) {
  const g = Math.fround(lobe.g);
  const { shape, weight, alpha, table } = lobe;
  return {
    g,
    alpha: table ? 2 * tables.indexOf(table) : alpha,
    cdf,
    shape: SHAPES.indexOf(shape),
    peak: g < 0 ? -1 : 1,
    gap: 1 - Math.abs(g),
    scale: table ? weight : lobeScale({ ...lobe, g }),
    inverseWeight: 1 / Math.max(weight, 1e-30),
  };
}

function lobeInputs(media: readonly Lobe[][], tables: readonly PhaseTable[]): ShaderInputs {
  const lobesPerMedium = Math.max(...media.map((lobes) => lobes.length));
  const phaseLobes = media.flatMap((lobes) => {
    let cdf = 0;
    return Array.from({ length: lobesPerMedium }, (_, index) => {
      const lobe = lobes.at(index) ?? { ...lobes[0], weight: 0 };
      // No random number reaches a cdf of 2.
      const uniform = lobeUniform(lobe, lobe.weight > 0 ? cdf : 2, tables);
      cdf += lobe.weight;
      return uniform;
    });
  });
  const uses = (shape: Lobe['shape']) => media.flat().some((lobe) => lobe.shape === shape);
  return {
    conditions: {
      MIXED_LOBES: lobesPerMedium > 1,
      SCHLICK_LOBES: uses('schlick'),
      DRAINE_LOBES: uses('draine'),
      TABLE_LOBES: uses('table'),
      COLOURED_PHASES: tables.some(({ isGrey }) => !isGrey),
    },
    constants: { LOBES_PER_MEDIUM: `${lobesPerMedium}u`, LOBE_COUNT: phaseLobes.length },
    bindings: { phaseLobes },
  };
}

/** As wgsl/phase/table.wgsl reads them. */
function tableTexels(tables: readonly PhaseTable[]): Float32Array {
  const row = 4 * TABLE_NODES;
  const texels = new Float32Array(2 * row * tables.length);
  tables.forEach(({ channels }, i) =>
    channels.forEach((values, c) => {
      const { keep, alias } = aliasTable(segmentMasses(values));
      values.forEach((value, node) => (texels[2 * i * row + 4 * node + c] = value));
      keep.forEach((kept, segment) => {
        const threshold = THRESHOLD_STEP * Math.round(kept / THRESHOLD_STEP);
        const isWhole = threshold >= 1 || alias[segment] === segment;
        texels[(2 * i + 1) * row + 4 * segment + c] = isWhole ? segment : alias[segment] + threshold;
      });
    }),
  );
  return texels;
}

/** The inputs of wgsl/phase/phase.wgsl, whose `medium` is an index into `phases`. */
export class PhaseFunctions {
  private readonly memo = new Memo<GPUTexture | undefined>();
  private texture?: GPUTexture;

  constructor(private readonly gpu: Gpu) {}

  update(phases: readonly Phase[], loaded?: PhaseTables): ShaderInputs {
    const media = (phases.length > 0 ? phases : [{ type: 'isotropic' } as const]).map((one) => lobesOf(one, loaded));
    const tables = [...new Set(media.flat().flatMap(({ table }) => table ?? []))];
    this.texture = this.memo.get(tables, () => {
      this.dispose();
      const size = [TABLE_NODES, 2 * tables.length];
      return tables.length > 0 ? this.gpu.texture('phase tables', 'rgba32float', size, tableTexels(tables)) : undefined;
    });
    return mergeInputs(lobeInputs(media, tables), { bindings: { phaseTables: this.texture } });
  }

  dispose(): void {
    this.texture?.destroy();
  }
}
