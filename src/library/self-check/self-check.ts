// Tests the device at hand with the real renderer, for the page's "Test this device" and for `tyndall doctor`.
import { messageOf } from '../../base/errors.ts';
import { DeviceSession, type GpuLease } from '../device-session.ts';
import { describeDevice, formatReport, verdictOf, type DeviceFacts, type Fact, type StepResult } from './report.ts';
import { selfCheckSteps, type Outcome } from './steps.ts';

export interface SelfCheckOptions {
  /** Gives a device that the check may close. It is called again after a step has thrown. */
  openGpu(): Promise<GpuLease & { readonly adapter: GPUAdapter }>;
  /** What the caller knows of the browser or the system. It is read at the end. */
  readonly system: readonly Fact[];
  /** For the timing, in all. */
  readonly seconds?: number;
  /** Makes the check reject with the signal's reason. */
  readonly signal?: AbortSignal;
  /** The first step without an outcome is under way. */
  readonly onProgress?: (results: readonly StepResult[], fraction: number) => void;
}

export interface SelfCheck {
  readonly passed: boolean;
  readonly verdict: string;
  readonly results: readonly StepResult[];
  readonly report: string;
}

const failure = (fault: unknown): Outcome => ({ passed: false, detail: messageOf(fault) });

/** Whatever goes wrong with the device goes into the report. */
export async function runSelfCheck(options: SelfCheckOptions): Promise<SelfCheck> {
  const { system, seconds = 10, signal, onProgress } = options;
  const steps = selfCheckSteps(seconds);
  let results: StepResult[] = steps.map(({ name }) => ({ name }));
  let device: DeviceFacts | undefined;
  const session = new DeviceSession(async () => {
    const lease = await options.openGpu();
    device ??= describeDevice(lease.gpu, lease.adapter);
    return lease;
  });
  const close = () => session.close().catch(() => undefined);

  for (const [index, step] of steps.entries()) {
    const tell = (fraction: number) => onProgress?.(results, (index + fraction) / steps.length);
    let outcome: Outcome;
    try {
      tell(0);
      outcome = await step.run(await session.open(), { signal, onProgress: tell });
    } catch (fault) {
      outcome = failure(fault);
      // The device may be lost, which must not fail the steps that follow.
      await close();
    }
    results = device ? results.with(index, { name: step.name, outcome }) : [{ name: 'Opening a device', outcome }];
    if (!device || signal?.aborted) break;
  }
  await close();
  signal?.throwIfAborted();
  const passed = results.every(({ outcome }) => outcome?.passed);
  return { passed, verdict: verdictOf(results), results, report: formatReport(system, results, device) };
}
