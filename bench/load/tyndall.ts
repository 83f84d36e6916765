// Tyndall's side of the load benchmark: loads one file as the command does, and prints the cost as JSON.
import { existsSync, readFileSync } from 'node:fs';
import { messageOf } from '../../src/base/errors.ts';
import { readVolumeAt } from '../../src/node/disk-host.ts';

function peakBytes(): number {
  // On Linux the figure from getrusage starts at the parent's.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const before = { time: performance.now(), cpu: process.cpuUsage(), bytes: peakBytes() };
const outcome = await readVolumeAt(process.argv[2]).then(
  ({
    volume: {
      grids: [grid],
    },
  }) => ({ decodedBytes: (grid.layout === 'dense' ? grid.values : grid.leafValues).byteLength }),
  (fault) => ({ refusal: messageOf(fault) }),
);
const seconds = (performance.now() - before.time) / 1000;
const { user, system } = process.cpuUsage(before.cpu);
const memory = { peakBytes: peakBytes(), addedBytes: peakBytes() - before.bytes };
console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, ...memory, ...outcome }));
