// The scheduler on simulated devices. Nothing here is a measurement of hardware.
import { cloudScene } from './simulation/page.ts';
import { frameTime, LANES, ROUND_MICROSECONDS, runTrial, WAIT_MILLISECONDS } from './simulation/trial.ts';

export async function run(): Promise<void> {
  const loaded = await cloudScene({ mode: 'multiple-scattering' });
  const rows: Record<string, object> = {};
  for (const lanes of LANES)
    for (const roundMicroseconds of ROUND_MICROSECONDS) {
      const cells: [string, string][] = [];
      for (const waitMilliseconds of WAIT_MILLISECONDS) {
        const { occupancy, latency } = await runTrial({ lanes, roundMicroseconds, waitMilliseconds }, loaded);
        cells.push([`wait ${waitMilliseconds} ms`, `${Math.floor(100 * occupancy)}%, ${Math.ceil(latency)} ms`]);
      }
      const frame = Math.round(frameTime({ lanes, roundMicroseconds, waitMilliseconds: 0 }));
      rows[`${lanes} lanes, ${roundMicroseconds} µs`] = { 'frame, ms': frame, ...Object.fromEntries(cells) };
    }
  console.log('Simulated: the share of peak in the third second, and the longest latency in a drag');
  console.table(rows);
}
