// Tyndall's side of the load benchmark: loads one file as the command does, and prints the cost as JSON.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { readVolume } from '../../src/formats/registry.ts';

function peakBytes(): number {
  // On Linux the figure from getrusage starts at the parent's.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const name = process.argv[2];
const size = statSync(name).size;
const handle = await open(name);
const read = async (start = 0, end = size): Promise<Uint8Array> => {
  const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
  await handle.read(bytes, 0, bytes.length, start);
  return bytes;
};
const start = performance.now();
const [grid] = (await readVolume([{ name, size, read }])).grids;
const seconds = (performance.now() - start) / 1000;
const decodedBytes = (grid.layout === 'dense' ? grid.values : grid.leafValues).byteLength;
console.log(JSON.stringify({ seconds, peakBytes: peakBytes(), decodedBytes }));
