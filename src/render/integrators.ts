import type { Gpu } from '../gpu/gpu.ts';
import type { Mode } from '../scene/render-settings.ts';
import type { Integrator, IntegratorOptions } from './integrator.ts';

export type IntegratorLoader = () => Promise<new (gpu: Gpu, options: IntegratorOptions) => Integrator>;

const physical: IntegratorLoader = async () => (await import('./physical/physical-integrator.ts')).PhysicalIntegrator;
const rayMarcher: IntegratorLoader = async () => (await import('./visualization/ray-marcher.ts')).RayMarcher;

/** Modes that share a loader share an integrator. */
export const INTEGRATORS: Record<Mode, IntegratorLoader> = {
  'multiple-scattering': physical,
  'single-scattering': physical,
  emission: physical,
  composite: rayMarcher,
  mip: rayMarcher,
  xray: rayMarcher,
  isosurface: rayMarcher,
  slices: async () => (await import('./visualization/slicer.ts')).Slicer,
  splats: async () => (await import('./visualization/splatter.ts')).Splatter,
};
