import { compose, IDENTITY, invert, toRows, type Affine } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { Transfer } from '../../optics/transfer-function.ts';
import { isClassified } from '../../scene/scene.ts';
import { transformToAffine } from '../../scene/transform.ts';
import { clearMissing, type CellRanges } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import type { GpuScene } from '../integrator.ts';
import { vectorOf, vectorUniform } from '../placed-vector.ts';
import { extinctionBounds, readsGradient } from './bounds.ts';
import { labelledBounds, labelsByCell } from './label-bounds.ts';
import { LabelAtlas, numberLabels, type LabelGrid } from './label-grid.ts';
import { labelStyles, rimStyles, UNLABELLED, type LabelStyle } from './label-styles.ts';
import { ClassTable } from './table.ts';

interface Classified {
  readonly grid: PlacedGrid;
  readonly transfer: Transfer;
  readonly styles: readonly LabelStyle[];
  readonly labels?: { readonly grid: LabelGrid; readonly worldToLabel: Affine };
}

/** Both families of modes have a classifier, and a label volume is numbered once for the two. */
const labelGrids = { plain: new WeakMap<Grid, LabelGrid>(), withRims: new WeakMap<Grid, LabelGrid>() };

const withoutColours = (key: string, value: unknown) => (key === 'color' || key === 'colour' ? undefined : value);

/** A scene's transfer functions and labels on the GPU, for wgsl/media/classify.wgsl. */
export class Classifier {
  private volumes: readonly Classified[] = [];
  private memos: { bounds: Memo<Float32Array>; labels: Memo<CellRanges> }[] = [];
  private table?: GPUTexture;
  private atlas?: LabelAtlas;

  constructor(private readonly gpu: Gpu) {}

  /** `shown` replaces the scene's transfer functions. The inputs that the last call returned are no longer good. */
  async update(gpuScene: GpuScene, shown: readonly Transfer[] = []): Promise<ShaderInputs> {
    const volumes: Classified[] = [];
    for (const index of gpuScene.volumes.keys()) volumes.push(await classified(gpuScene, index, shown[index]));
    await this.storeLabels([...new Set(volumes.flatMap(({ labels }) => labels?.grid ?? []))]);
    this.volumes = volumes;
    this.memos = volumes.map((_, i) => this.memos[i] ?? { bounds: new Memo(), labels: new Memo() });

    const table = new ClassTable();
    const { scene, assets } = gpuScene;
    const colourGrids = gpuScene.volumes.map((placed, i) =>
      isClassified(scene, scene.volumes[i]) ? vectorOf('colour', { placed, asset: assets.volumes[i] }) : undefined,
    );
    const transfers = volumes.map(({ transfer, styles, labels }, i) => ({
      colourGrid: vectorUniform(colourGrids[i], 1),
      ...table.add(transfer, styles),
      perUnitDistance: 1 / transfer.unitDistance,
      worldToLabel: toRows(labels?.worldToLabel ?? IDENTITY),
      labelSize: labels?.grid.size ?? [0, 0, 0],
      firstLabelVoxel: (labels && this.atlas?.startOf(labels.grid)) ?? 0,
    }));
    this.table = table.upload(this.gpu, this.table);
    return {
      conditions: {
        TRANSFER_FUNCTIONS: true,
        CLASSIFY_GRADIENT: volumes.some(({ transfer }) => readsGradient(transfer)),
        COLOUR_GRIDS: colourGrids.some(Boolean),
        LABELS: this.atlas !== undefined,
      },
      constants: { CLASSIFIED_VOLUMES: Math.max(1, volumes.length) },
      bindings: { transfers, classTable: this.table, labelVoxels: this.atlas?.texture },
    };
  }

  /**
   * An upper bound of extinction for each cell of the volume's `grid.ranges`, or of wider ranges over the same cells.
   * It is the same array for as long as nothing that it depends on changes.
   */
  maxExtinction(volume: number, ranges = this.volumes[volume].grid.ranges): Float32Array {
    const { grid, transfer, styles, labels } = this.volumes[volume];
    const memos = this.memos[volume];
    const toLabel = labels && compose(labels.worldToLabel, grid.storedToWorld);
    const numbers =
      toLabel &&
      memos.labels.get([labels.grid, grid.ranges, JSON.stringify(toLabel)], () =>
        labelsByCell(labels.grid, grid.ranges, toLabel),
      );
    const key = JSON.stringify([transfer, styles, readsGradient(transfer) && grid.storedToWorld.axes], withoutColours);
    return memos.bounds.get([ranges, numbers, key], () => {
      const bounds = extinctionBounds(transfer, ranges, grid.storedToWorld);
      return clearMissing(numbers ? labelledBounds(bounds, numbers, styles) : bounds, ranges);
    });
  }

  /** The same for any ranges, unless the bounds also depend on where a cell is or on its neighbours. */
  boundsByRange(volume: number): ((ranges: CellRanges) => Float32Array) | undefined {
    const { transfer, labels } = this.volumes[volume];
    return labels || readsGradient(transfer) ? undefined : (ranges) => extinctionBounds(transfer, ranges, IDENTITY);
  }

  dispose(): void {
    this.table?.destroy();
    this.atlas?.dispose();
    this.table = this.atlas = undefined;
  }

  private async storeLabels(grids: readonly LabelGrid[]): Promise<void> {
    if (this.atlas?.holds(grids)) return;
    const old = this.atlas;
    this.atlas =
      grids.length > 0 ? await this.gpu.allocate('the labels', () => new LabelAtlas(this.gpu, grids)) : undefined;
    old?.dispose();
  }
}

async function classified({ scene, assets, volumes }: GpuScene, index: number, shown?: Transfer): Promise<Classified> {
  const { transferFunction, labels, transform } = scene.volumes[index];
  const transfer = shown ?? transferFunction;
  const { grid } = volumes[index];
  const voxels = assets.volumes[index].labels;
  if (!labels || !voxels) return { grid, transfer, styles: [UNLABELLED] };
  const known = labels.rim ? labelGrids.withRims : labelGrids.plain;
  const numbered = known.get(voxels) ?? (await numberLabels(voxels, labels.path ?? voxels.name, labels.rim));
  known.set(voxels, numbered);
  const styles = labelStyles(numbered.values, labels.items, transfer.unitDistance);
  return {
    grid,
    transfer,
    styles: numbered.rims ? [...styles, ...rimStyles(styles, transfer.unitDistance)] : styles,
    labels: { grid: numbered, worldToLabel: invert(compose(transformToAffine(transform), numbered.indexToWorld)) },
  };
}
