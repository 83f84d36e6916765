import type { LinkedShader, Variant } from './link.ts';
import { pack, type UniformValue } from './pack.ts';
import type { Reflection } from './reflect.ts';

export type { UniformValue };

type Viewable = Pick<GPUTexture, 'createView'>;

/** By the name of the variable in WGSL. Names that a shader does not use are ignored. */
export type Bindings = Readonly<Record<string, GPUBuffer | Viewable | GPUSampler | UniformValue | undefined>>;

/** What one part of a scene gives to a shader. */
export interface ShaderInputs extends Variant {
  readonly bindings?: Bindings;
}

export function mergeInputs(...parts: ShaderInputs[]): Required<ShaderInputs> {
  const all = { conditions: {}, constants: {}, bindings: {} };
  for (const { conditions, constants, bindings } of parts) {
    Object.assign(all.conditions, conditions);
    Object.assign(all.constants, constants);
    Object.assign(all.bindings, bindings);
  }
  return all;
}

/** The buffer of wgsl/core/scene.wgsl, whose members are bound by their own names. */
const SCENE = /^scene(Buffer)?\d*$/;

/** A linked module, whose variables are bound by name. All of them are in group 0, and all must be used. */
export class Shader {
  readonly module: GPUShaderModule;
  private readonly definitions: Reflection;
  private readonly uniforms;

  constructor(
    private readonly device: GPUDevice,
    readonly label: string,
    { code, layout }: LinkedShader,
  ) {
    this.module = device.createShaderModule({ label, code });
    this.definitions = layout;
    this.uniforms = Object.entries(this.definitions.uniforms).map(([name, { binding, type }]) => ({
      name,
      binding,
      type,
      buffer: device.createBuffer({
        label: `${label} ${name}`,
        size: Math.ceil(type.size / 16) * 16,
        usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
      }),
    }));
  }

  /** The size in bytes of a struct that the shader uses. */
  sizeOf(struct: string): number {
    return this.definitions.structs[struct].size;
  }

  fieldsOf(struct: string): string[] {
    return Object.keys(this.definitions.structs[struct].fields);
  }

  /** Where a field of such a struct starts, in bytes. */
  offsetOf(struct: string, field: string): number {
    return this.definitions.structs[struct].fields[field].offset;
  }

  /** Writes the uniforms. They are shared, so submit the work before binding this shader again. */
  bind(pipeline: GPUComputePipeline | GPURenderPipeline, bindings: Bindings): GPUBindGroup {
    const given = (name: string) => {
      // The linker numbers a variable whose name is also that of a local in another module.
      const value = bindings[name] ?? bindings[name.replace(/\d+$/, '')];
      if (value === undefined) throw new Error(`the shader ${this.label} was given no ${name}`);
      return value;
    };
    const entries = <T>(group: Record<string, { binding: number }>, resource: (value: T) => GPUBindingResource) =>
      Object.entries(group).map(([name, { binding }]) => ({ binding, resource: resource(given(name) as T) }));
    for (const { name, type, buffer } of this.uniforms) {
      const members = SCENE.test(name) && this.fieldsOf('Scene');
      const value = members ? Object.fromEntries(members.map((member) => [member, given(member)])) : given(name);
      this.device.queue.writeBuffer(buffer, 0, pack(type, value, this.label, name));
    }
    const { storages, samplers, textures } = this.definitions;
    return this.device.createBindGroup({
      label: this.label,
      layout: pipeline.getBindGroupLayout(0),
      entries: [
        ...this.uniforms.map(({ binding, buffer }) => ({ binding, resource: { buffer } })),
        ...entries(storages, (buffer: GPUBuffer) => ({ buffer })),
        ...entries(samplers, (sampler: GPUSampler) => sampler),
        ...entries(textures, (texture: Viewable) => texture.createView()),
      ],
    });
  }

  dispose(): void {
    for (const { buffer } of this.uniforms) buffer.destroy();
  }
}
