// All that is done for the sake of one implementation of WebGPU. Every other one is spared it.

export interface Workarounds {
  /**
   * llvmpipe reads a uniform anew, with a bounds check, on every turn of a loop, so a kernel copies the scene's to a
   * private variable first. On a GPU that copy would spill hundreds of registers.
   */
  readonly hoistUniforms: boolean;
  /** llvmpipe silently ends all loops of an invocation after 65,535 iterations between them. */
  readonly mostLoopIterations: number;
  /** Firefox looks for finished work only every 100 ms, or when something is submitted (Mozilla bug 1870699). */
  readonly pollsOnSubmit: boolean;
}

export function workaroundsFor({ adapterInfo }: GPUDevice): Workarounds {
  const isLlvmpipe = /llvmpipe/i.test(`${adapterInfo?.device} ${adapterInfo?.description}`);
  return {
    hoistUniforms: isLlvmpipe,
    mostLoopIterations: isLlvmpipe ? 50_000 : Infinity,
    pollsOnSubmit: /\bGecko\/\d/.test(globalThis.navigator?.userAgent ?? ''),
  };
}
