// The finer levels of streamed layers, for the sections and the probe.
import { compose } from '../../../base/affine.ts';
import type { Vec3 } from '../../../base/vector.ts';
import { budgetFor } from '../../../gpu/budget.ts';
import type { LoadedScene } from '../../../load/assets.ts';
import { budgetOf, Streamer, type LoadingOptions } from '../../../stream/streamer.ts';
import { pointView, sectionView, type Demand, type View } from '../../../stream/views.ts';
import { isStreamed } from '../../../volume/grid.ts';
import type { Refinement } from '../../../volume/pyramid-tiles.ts';
import type { SectionPlane } from '../../../volume/segmentation/section.ts';
import type { SectionLayer } from './layers.ts';

/** Of the picture's budget. Sections are flat, so they need far fewer tiles. */
const BUDGET_FRACTION = 1 / 4;
/** Cutting all sections again for each tile would hold the page up. */
const REDRAW_MILLISECONDS = 150;

const pictureBudget = (loaded: LoadedScene): number => budgetOf(loaded, budgetFor().voxelBytes);

const demandsOf = (layers: readonly SectionLayer[], views: readonly View[]): Demand[] =>
  layers.flatMap(({ grids, toSelected }) =>
    grids.filter(isStreamed).flatMap((grid) => {
      const finestToWorld = compose(toSelected, grid.pyramid.source.levels[0].indexToWorld);
      return views.map((view) => ({ grid, finestToWorld, view, reach: 0 }));
    }),
  );

/** Follows some views, and has the same refinement until it next calls `changed`. */
class FollowedTiles {
  private readonly streamer = new Streamer(() => this.onTiles());
  private last?: { readonly demands: readonly Demand[]; readonly key: string };
  private refinement?: Refinement;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly changed: (notices: readonly string[]) => void) {}

  follow(demands: readonly Demand[], budgetBytes: number, isFinal = false): Refinement | undefined {
    const key = JSON.stringify([budgetBytes, demands.map(({ grid, ...view }) => view)]);
    if (key !== this.last?.key || demands.some(({ grid }, i) => grid !== this.last?.demands[i].grid)) {
      this.last = { demands, key };
      this.streamer.follow(demands, budgetBytes, isFinal);
      this.refinement = this.streamer.refinement;
    }
    return this.refinement;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.streamer.stop();
  }

  private onTiles(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.refinement = this.streamer.refinement;
      this.changed(this.streamer.notices);
    }, REDRAW_MILLISECONDS);
  }
}

export class SectionTiles {
  private readonly ofSections: FollowedTiles;
  /** Apart, so that the finest tile under the pointer does not show as a patch in a section. */
  private readonly ofProbe: FollowedTiles;

  constructor(changed: (notices: readonly string[]) => void) {
    [this.ofSections, this.ofProbe] = [new FollowedTiles(changed), new FollowedTiles(changed)];
  }

  forPlanes(loaded: LoadedScene, layers: readonly SectionLayer[], planes: readonly SectionPlane[]) {
    return this.ofSections.follow(demandsOf(layers, planes.map(sectionView)), BUDGET_FRACTION * pictureBudget(loaded));
  }

  forPoint(loaded: LoadedScene, layers: readonly SectionLayer[], point: Vec3) {
    return this.ofProbe.follow(demandsOf(layers, [pointView(point)]), BUDGET_FRACTION * pictureBudget(loaded), true);
  }

  stop(): void {
    this.ofSections.stop();
    this.ofProbe.stop();
  }
}

/** All that an image of a section needs. It rejects if a chunk cannot be read. */
export async function tilesForImage(
  loaded: LoadedScene,
  layers: readonly SectionLayer[],
  plane: SectionPlane,
  options: LoadingOptions,
): Promise<Refinement | undefined> {
  const streamer = new Streamer();
  streamer.follow(demandsOf(layers, [sectionView(plane)]), pictureBudget(loaded), true);
  await streamer.complete(options);
  return streamer.refinement;
}
