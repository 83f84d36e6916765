import { HALF_MAX, toHalf } from '../../base/half.ts';
import type { LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Bindings } from '../../gpu/shader.ts';
import { SKY_COLUMNS, SKY_ROWS, type Daylight } from '../../optics/daylight.ts';
import { resizeMap, sampledMap } from '../../optics/environment.ts';

/** The least that any device allows a 2D texture. */
const ATLAS_SIDE = 4096;

/** The textures for a list of sources. */
export interface LightTextures<Source> {
  readonly sources: readonly Source[];
  /** For each source, the fields of its light that say where its texels are. */
  readonly rows: readonly { place: number; size: readonly number[] }[];
  readonly bindings: Bindings;
  dispose(): void;
}

/** For wgsl/lights/map.wgsl. */
export function mapAtlas(gpu: Gpu, sources: readonly LinearImage[]): LightTextures<LinearImage> {
  const mostRows = Math.min(Math.floor(ATLAS_SIDE / sources.length) - 1, ATLAS_SIDE / 2);
  const maps = sources.map((image) =>
    resizeMap(image, Math.min(image.width, 2 * mostRows), Math.min(image.height, mostRows)),
  );
  const size = [
    Math.max(...maps.flatMap(({ width, height }) => [width, height])),
    maps.reduce((sum, { height }) => sum + height + 1, 0),
  ];
  const [mapTexels, mapPicks] = [gpu.texture('maps', 'rgba32float', size), gpu.texture('map picks', 'r32uint', size)];
  let top = 0;
  const rows = maps.map((map) => {
    const { texels, columnPicks, rowPicks } = sampledMap(map);
    const row = { place: top, size: [map.width, map.height] };
    gpu.writeTexture(mapTexels, [0, top], row.size, texels);
    gpu.writeTexture(mapPicks, [0, top], row.size, columnPicks);
    gpu.writeTexture(mapPicks, [0, top + map.height], [map.height, 1], rowPicks);
    top += map.height + 1;
    return row;
  });
  const dispose = () => [mapTexels, mapPicks].forEach((texture) => texture.destroy());
  return { sources, rows, bindings: { mapTexels, mapPicks }, dispose };
}

/** For wgsl/lights/daylight.wgsl. */
export function skyLayers(gpu: Gpu, sources: readonly Daylight[]): LightTextures<Daylight> {
  const halves = new Uint16Array(4 * SKY_COLUMNS * SKY_ROWS * sources.length);
  sources
    .flatMap(({ sky }) => sky.flat())
    .forEach((colour, texel) => colour.forEach((x, i) => (halves[4 * texel + i] = toHalf(Math.min(x, HALF_MAX)))));
  const skyTexels = gpu.texture('daylight', 'rgba16float', [SKY_COLUMNS, SKY_ROWS, sources.length], halves);
  const skySampler = gpu.createSampler({ label: 'daylight', magFilter: 'linear', minFilter: 'linear' });
  const rows = sources.map((_, place) => ({ place, size: [SKY_COLUMNS, SKY_ROWS] }));
  return { sources, rows, bindings: { skyTexels, skySampler }, dispose: () => skyTexels.destroy() };
}

/** Keeps textures for as long as their sources stay the same objects. */
export class TextureCache<Source> {
  private kept?: LightTextures<Source>;

  constructor(
    private readonly gpu: Gpu,
    private readonly what: string,
    private readonly create: (gpu: Gpu, sources: readonly Source[]) => LightTextures<Source>,
  ) {}

  async hold(wanted: readonly (Source | undefined)[]): Promise<LightTextures<Source> | undefined> {
    const sources = [...new Set(wanted)].filter((source) => source !== undefined);
    const old = this.kept;
    if (old?.sources.length === sources.length && sources.every((source) => old.sources.includes(source))) return old;
    this.kept =
      sources.length > 0 ? await this.gpu.allocate(this.what, () => this.create(this.gpu, sources)) : undefined;
    old?.dispose();
    return this.kept;
  }

  dispose(): void {
    this.kept?.dispose();
    this.kept = undefined;
  }
}
