// Grids and maps as version 0.1.0 hashed them: the values of their fields, in the order in which each reader set them.
import type { Assets } from '../../../load/assets.ts';
import type { Grid } from '../../../volume/grid.ts';
import { withArraysDigested } from '../digest.ts';

const ORDERS = {
  usual: 'slope intercept size values indexToWorld',
  dicom: 'slope intercept values size indexToWorld',
  placementFirst: 'indexToWorld size values slope intercept',
  mesh: 'size indexToWorld values slope intercept',
  vdb: 'indexToWorld background leafOrigins leafValues leafMasks tiles',
  generatedFog: 'indexToWorld background tiles leafOrigins leafValues leafMasks',
};

/** What later builds that still called themselves 0.1.0 hashed besides, at no fixed place. */
const LATER_FIELDS = ['fill', 'hasMissing', 'displayScale'];

/** `format` is undefined for labels from a file of their own. */
type Ordering = (grid: Grid, format?: string) => string[];

const asBuilt: Ordering = (grid) => {
  const known = ['layout', 'name', 'kind', ...Object.values(ORDERS).join(' ').split(' '), ...LATER_FIELDS];
  return Object.keys(grid).filter((key) => known.includes(key));
};

function orderOf({ layout }: Grid, format: string | undefined, isMesh: boolean): string {
  if (layout === 'sparse') return format === 'built-in' ? ORDERS.generatedFog : ORDERS.vdb;
  if (format === 'built-in' || format === 'vol') return ORDERS.placementFirst;
  if (format === 'vtu' || (format === 'vtk' && isMesh)) return ORDERS.mesh;
  return format === 'dicom' ? ORDERS.dicom : ORDERS.usual;
}

/** A .vtk file may have held an image or a mesh, which its grid no longer tells. */
const asReleased =
  (isMesh: boolean): Ordering =>
  (grid, format) => {
    // The release drew fill values as data, which is another picture. DICOM's padding lies below all that is drawn.
    const isRedrawn = grid.layout === 'dense' && grid.fill && grid.fill.kind !== 'padding';
    return isRedrawn ? asBuilt(grid) : ['layout', 'name', 'kind', ...orderOf(grid, format, isMesh).split(' ')];
  };

function valueOf(grid: Grid, key: string): unknown {
  if (key === 'indexToWorld') return { origin: grid.indexToWorld.origin, axes: grid.indexToWorld.axes };
  if (key === 'tiles' && grid.layout === 'sparse')
    return grid.tiles.map(({ origin, side, value, active }) => ({ origin, side, value, active }));
  return Reflect.get(grid, key);
}

/** For each way that the fields may have been ordered: those of four grids a volume, and then of each map. */
export async function legacyData({ volumes, images }: Assets): Promise<(unknown[] | undefined)[][]> {
  const variants: (unknown[] | undefined)[][] = [];
  for (const ordering of [asReleased(false), asReleased(true), asBuilt]) {
    const items: (unknown[] | undefined)[] = [];
    for (const { volume, grid, channels, labels } of volumes)
      for (const each of [grid, channels.temperature, channels.flame, labels]) {
        const keys = each && ordering(each, volume.grids.includes(each) ? volume.format : undefined);
        items.push(keys && (await withArraysDigested(keys.map((key) => valueOf(each, key)))));
      }
    for (const { width, height, pixels } of images.values())
      items.push(await withArraysDigested([width, height, pixels]));
    variants.push(items);
  }
  return variants;
}
