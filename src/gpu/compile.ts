import { messageOf } from '../base/errors.ts';
import { compilationError, GpuError, type GpuFailure } from './errors.ts';
import { nameOf, type Linker, type ShaderSource, type Variant } from './link.ts';
import { Shader } from './shader.ts';
import type { Workarounds } from './workarounds.ts';

/** One variant of a shader, and its pipeline if it is a kernel. */
export interface Program {
  readonly shader: Shader;
  readonly pipeline?: GPUComputePipeline;
  dispose(): void;
}

/** What compiling needs of a context. */
interface Compiler {
  readonly device: GPUDevice;
  readonly link: Linker;
  readonly workarounds: Workarounds;
  readonly counters: { shadersCompiled: number };
  checked<T>(what: string, create: () => T, kind: GpuFailure): Promise<T>;
}

export async function compileShader(gpu: Compiler, source: ShaderSource, variant: Variant = {}): Promise<Program> {
  const label = nameOf(source);
  const linked = await gpu.link(source, variant);
  gpu.counters.shadersCompiled++;
  let made: Shader | undefined;
  try {
    const create = () => (made = new Shader(gpu.device, label, linked));
    const shader = await gpu.checked(`the shader ${label}`, create, 'shader');
    return { shader, dispose: () => shader.dispose() };
  } catch (fault) {
    made?.dispose();
    throw (made && (await compilationError(made.module))) ?? fault;
  }
}

export async function compileKernel(gpu: Compiler, source: ShaderSource, variant: Variant = {}): Promise<Program> {
  const conditions = { HOIST_UNIFORMS: gpu.workarounds.hoistUniforms, ...variant.conditions };
  const program = await compileShader(gpu, source, { ...variant, conditions });
  const { label, module } = program.shader;
  try {
    const pipeline = await gpu.device.createComputePipelineAsync({ label, layout: 'auto', compute: { module } });
    return { ...program, pipeline };
  } catch (fault) {
    program.dispose();
    throw new GpuError('shader', `the shader ${label} did not compile: ${messageOf(fault)}`);
  }
}
