import type { Program } from './compile.ts';
import { GpuError } from './errors.ts';
import { ReadBack } from './read-back.ts';
import { QueueState } from './scheduler.ts';
import { VariantCache } from './variant-cache.ts';
import { workaroundsFor, type Workarounds } from './workarounds.ts';

/** What all contexts on one device share. */
export class DeviceState {
  readonly counters = { shadersCompiled: 0, voxelBytesUploaded: 0, loadSeconds: 0 };
  readonly loads = { underWay: 0, since: 0 };
  readonly queue = new QueueState();
  readonly programs = new VariantCache<Program>();
  readonly workarounds: Workarounds;
  readonly staging: ReadBack;
  profile?: Record<string, number>;
  loss?: GpuError;

  constructor(device: GPUDevice) {
    this.workarounds = workaroundsFor(device);
    this.staging = new ReadBack(device, this.workarounds.pollsOnSubmit);
    void device.lost.then(({ message }) => {
      this.loss = new GpuError('lost', `the GPU device was lost${message ? `: ${message}` : ''}`);
    });
  }

  dispose(): void {
    this.programs.dispose();
    this.staging.dispose();
  }
}
