import { fileFromBytes } from '../../../src/formats/format.ts';
import { readVolume } from '../../../src/formats/registry.ts';

onmessage = async ({ data: { name, bytes } }) => {
  try {
    const [grid] = (await readVolume([fileFromBytes(name, bytes)])).grids;
    postMessage(grid.layout === 'dense' && { ...grid, values: [...grid.values] });
  } catch (fault) {
    postMessage(String(fault));
  }
};
