// Decides which of a scene's grids stay on the GPU as they are, which are uploaded, and at what resolution.
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { halveGrid } from '../../volume/downsample.ts';
import type { Grid } from '../../volume/grid.ts';
import { blockMembers } from './block-members.ts';
import { suits, type Precision } from './precision.ts';
import { planGrids, type GridRequest, type StoredGrid, type Voxels } from './stored-grid.ts';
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

/** The grids that share a block's texels, and those of `kept` that can stay. A block is kept whole or not at all. */
function packing(block: readonly GridRequest[], kept: readonly Candidate[], last?: Residency) {
  const held = kept.filter(({ stored }) => !stored.bricks).map(({ request }) => request);
  const isWhole = held.length === last?.textures.atlases.get('denseBlock')?.layout.grids.length;
  const isWanted = block.length < 2 || block.every((request) => held.includes(request));
  if (isWhole && isWanted) return { packed: held.length > 1 ? held : [], staying: kept };
  const packed = block.length > 1 ? block : [];
  return { packed, staying: kept.filter(({ request, stored }) => stored.bricks && !packed.includes(request)) };
}

async function fit(gpu: Gpu, requests: readonly GridRequest[], kept: Candidate[], maxBytes: number, last?: Residency) {
  const mostSide = gpu.device.limits.maxTextureDimension3D;
  const block = blockMembers(requests, mostSide);
  const { packed, staying } = packing(block, kept, last);
  const candidates = new Map(staying.map((candidate) => [candidate.request, candidate]));
  /** Packed grids are planned and halved together. */
  const groupOf = (request: GridRequest) => (packed.includes(request) ? packed : [request]);
  const storedOf = (some: readonly GridRequest[]) => some.flatMap((request) => candidates.get(request)?.stored ?? []);
  const othersThan = (request: GridRequest) => storedOf(requests.filter((each) => !groupOf(request).includes(each)));
  const bytesOf = (grids: readonly StoredGrid[]) => grids.reduce((sum, { bytes }) => sum + bytes, 0);
  const groupBytes = ({ request }: Candidate) => bytesOf(storedOf(groupOf(request)));
  const fittedTo = (halvings: number, request: GridRequest): Grid => {
    const { fitted: planned, stored } = (halvings > 0 && candidates.get(request)) || {};
    let fitted = planned ?? request.grid;
    for (let done = planned && stored ? stored.halvings : 0; done < halvings; done++) fitted = halveGrid(fitted);
    return fitted;
  };
  const plan = async (request: GridRequest, halvings: number, retryBelow?: number) => {
    const group = groupOf(request);
    const fittedGroup = group.map((each) => ({ ...each, fitted: fittedTo(halvings, each) }));
    const [{ fitted }] = fittedGroup;
    const fits = fitted.layout === 'sparse' || Math.max(...fitted.size) <= mostSide;
    const isFree = othersThan(request).every(({ bricks }) => bricks);
    const plans = await planGrids(fittedGroup, halvings, group.length > 1 || (fits && isFree && block[0] === request));
    group.forEach((each, i) =>
      candidates.set(each, { request: each, fitted: fittedGroup[i].fitted, retryBelow, ...plans[i] }),
    );
  };

  for (const request of requests) if (!candidates.has(request)) await plan(request, 0);
  for (const { request } of staying)
    if (bytesOf(othersThan(request)) < (candidates.get(request)?.retryBelow ?? 0)) await plan(request, 0);
  for (;;) {
    const all = [...candidates.values()];
    try {
      return residencyOf(all, await VoxelTextures.create(gpu, all, maxBytes, last?.textures));
    } catch (fault) {
      const isOutOfMemory = fault instanceof GpuError && fault.kind === 'out-of-memory';
      if (!isOutOfMemory || all.length === 0) throw fault;
      const largest = all.reduce((a, b) => (groupBytes(b) > groupBytes(a) ? b : a));
      const { request, stored } = largest;
      if (stored.halvings === MOST_HALVINGS) throw fault;
      const retryBelow = Math.min(bytesOf(othersThan(request)), maxBytes - groupBytes(largest) + 1);
      await plan(request, stored.halvings + 1, retryBelow);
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
