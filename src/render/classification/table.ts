import type { Gpu } from '../../gpu/gpu.ts';
import { ENDLESS, featuresOf, type Transfer } from '../../optics/transfer-function.ts';
import type { LabelStyle } from './label-styles.ts';
import { piecesOf, type Piece } from './pieces.ts';

const ROW = 1024;

type Texel = readonly number[];

const bounded = (x: number): number => Math.max(-ENDLESS, Math.min(ENDLESS, x));

const pieceTexels = ({ values, alphas, colours }: Piece): Texel[] => [[...values, ...alphas], ...colours];

/** Lays out `classTable` of wgsl/media/classify_table.wgsl. */
export class ClassTable {
  private readonly texels: Texel[] = [];

  /** Returns the fields of the volume's `Transfer` that say where its lists are. */
  add(transfer: Transfer, styles: readonly LabelStyle[]) {
    const features = featuresOf(transfer).map(({ value, gradient, colour, extinction, spread }) => [
      value,
      gradient,
      [...colour, extinction],
      [spread],
    ]);
    const labels = styles.map(({ colour, extinction, kept }) => [
      [...(colour ?? [0, 0, 0]), extinction],
      [kept, colour ? 1 : 0],
    ]);
    return {
      pieces: this.append(piecesOf(transfer.opacity, transfer.color).map(pieceTexels)),
      gradientPieces: this.append(piecesOf(transfer.gradientOpacity ?? [[0, 1]]).map(pieceTexels)),
      features: this.append(features),
      firstLabel: this.append(labels)[0],
    };
  }

  /** Into `old` if that has the right size. Else it is destroyed. */
  upload(gpu: Gpu, old?: GPUTexture): GPUTexture {
    const rows = Math.max(1, Math.ceil(this.texels.length / ROW));
    const numbers = new Float32Array(4 * ROW * rows);
    this.texels.forEach((texel, place) => numbers.set(texel.map(bounded), 4 * place));
    if (old?.height !== rows) old?.destroy();
    const texture = old?.height === rows ? old : gpu.texture('transfer functions', 'rgba32float', [ROW, rows]);
    gpu.writeTexture(texture, [0, 0, 0], [ROW, rows], numbers);
    return texture;
  }

  private append(entries: readonly Texel[][]): [first: number, count: number] {
    const first = this.texels.length;
    for (const entry of entries) this.texels.push(...entry);
    return [first, entries.length];
  }
}
