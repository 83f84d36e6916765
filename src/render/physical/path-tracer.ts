import type { Gpu } from '../../gpu/gpu.ts';
import type { Integrator } from '../integrator.ts';

export class PathTracer implements Integrator {
  constructor(readonly gpu: Gpu) {}
  prepare(): Promise<string[]> {
    return Promise.reject(new Error('the physical modes are not built yet'));
  }
  begin(): void {}
  advance(): Promise<number> {
    return Promise.resolve(1);
  }
  dispose(): void {}
}
