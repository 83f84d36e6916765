// Decides which of a scene's grids stay on the GPU as they are, which are uploaded, and at what resolution.
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { halveGrid } from '../../volume/downsample.ts';
import type { Grid } from '../../volume/grid.ts';
import { suits, type Precision } from './precision.ts';
import { planGrid, type GridRequest, type StoredGrid, type Voxels } from './stored-grid.ts';
import { VoxelTextures } from './voxel-textures.ts';

const MOST_HALVINGS = 6;

interface Resident {
  readonly request: GridRequest;
  readonly stored: StoredGrid;
  /** If it is halved: it is worth trying at full resolution again once the other grids take fewer bytes than this. */
  readonly retryBelow?: number;
}

/** The grids that are on the GPU. */
export interface Residency {
  readonly residents: ReadonlyMap<Grid, Resident>;
  readonly textures: VoxelTextures;
}

/** If it is still to be uploaded, it has `voxels`, and the grid at its resolution. */
type Candidate = Resident & { readonly voxels?: Voxels; readonly fitted?: Grid };

const keyOf = (precision: Precision) => (precision.type === 'lookup' ? precision.key : precision.gain);

function residencyOf(candidates: readonly Candidate[], textures: VoxelTextures): Residency {
  const residents = candidates.map(({ request, stored, retryBelow }) => ({ request, stored, retryBelow }));
  return { textures, residents: new Map(residents.map((resident) => [resident.request.grid, resident])) };
}

/** The one grid that may be a block is the scene's only one, or the one that has most of its dense voxels. */
function blockCandidate(requests: readonly GridRequest[]): Grid | undefined {
  if (requests.length === 1) return requests[0].grid;
  const dense = requests.flatMap(({ grid }) => (grid.layout === 'dense' ? grid : []));
  const total = dense.reduce((sum, { values }) => sum + values.length, 0);
  return dense.find(({ values }) => values.length > total / 2);
}

async function fit(gpu: Gpu, requests: readonly GridRequest[], kept: Candidate[], maxBytes: number, last?: Residency) {
  const candidates = new Map(kept.map((candidate) => [candidate.request.grid, candidate]));
  const othersThan = (grid: Grid) =>
    [...candidates.values()].flatMap(({ stored }) => (stored.grid === grid ? [] : stored));
  const bytesBeside = (grid: Grid) => othersThan(grid).reduce((sum, { bytes }) => sum + bytes, 0);
  const block = blockCandidate(requests);
  const plan = async (request: GridRequest, fitted: Grid, halvings: number, retryBelow?: number) => {
    const fits = fitted.layout === 'sparse' || Math.max(...fitted.size) <= gpu.device.limits.maxTextureDimension3D;
    const asBlock = fits && request.grid === block && othersThan(block).every(({ bricks }) => bricks);
    candidates.set(request.grid, {
      request,
      fitted,
      retryBelow,
      ...(await planGrid(request, fitted, halvings, asBlock)),
    });
  };

  for (const request of requests) if (!candidates.has(request.grid)) await plan(request, request.grid, 0);
  for (const { request, retryBelow = 0 } of kept)
    if (bytesBeside(request.grid) < retryBelow) await plan(request, request.grid, 0);
  for (;;) {
    const all = [...candidates.values()];
    try {
      return residencyOf(all, await VoxelTextures.create(gpu, all, maxBytes, last?.textures));
    } catch (fault) {
      const isOutOfMemory = fault instanceof GpuError && fault.kind === 'out-of-memory';
      if (!isOutOfMemory || all.length === 0) throw fault;
      const { request, stored, fitted: planned } = all.reduce((a, b) => (b.stored.bytes > a.stored.bytes ? b : a));
      if (stored.halvings === MOST_HALVINGS) throw fault;
      let fitted = planned ?? request.grid;
      for (let done = planned ? stored.halvings : 0; done <= stored.halvings; done++) fitted = halveGrid(fitted);
      await plan(
        request,
        fitted,
        stored.halvings + 1,
        Math.min(bytesBeside(request.grid), maxBytes - stored.bytes + 1),
      );
    }
  }
}

/**
 * Uploads what `last` lacks, and halves the largest grid's resolution until all fit. A request with no precisions is
 * for a grid that is not read: it is never uploaded, but may stay. `last` is left whole.
 */
export async function makeResident(
  gpu: Gpu,
  requests: readonly GridRequest[],
  maxBytes: number,
  last?: Residency,
): Promise<Residency> {
  const isRead = ({ precisions }: GridRequest) => precisions.length > 0;
  const kept = requests.flatMap((request): Candidate[] => {
    const resident = last?.residents.get(request.grid);
    if (!resident) return [];
    const served = new Set(resident.request.precisions.map(keyOf));
    const untried = request.precisions.filter((precision) => !served.has(keyOf(precision)));
    return suits(request.grid, resident.stored.encoding, untried) ? [{ ...resident, request }] : [];
  });
  const [read, keptAndRead] = [requests.filter(isRead), kept.filter(({ request }) => isRead(request))];
  if (last && kept.length === last.residents.size && keptAndRead.length === read.length)
    return residencyOf(kept, last.textures);
  return gpu.loading(() => fit(gpu, read, keptAndRead, maxBytes, last));
}
