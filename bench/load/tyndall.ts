// Tyndall's side of the load benchmark: loads one file as the command does, and prints the cost as JSON.
import { existsSync, readFileSync } from 'node:fs';
import { openFile } from '../../src/cli/disk.ts';
import { readVolume } from '../../src/formats/registry.ts';

function peakBytes(): number {
  // On Linux the figure from getrusage starts at the parent's.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const file = await openFile(process.argv[2]);
const start = performance.now();
const [grid] = (await readVolume([file])).grids;
const seconds = (performance.now() - start) / 1000;
const decodedBytes = (grid.layout === 'dense' ? grid.values : grid.leafValues).byteLength;
console.log(JSON.stringify({ seconds, peakBytes: peakBytes(), decodedBytes }));
