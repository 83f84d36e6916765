// Dawn, the WebGPU of Chromium, as a Node addon, with its polling slowed.
import { importWebGpu } from './addons.ts';
import { describeDawnFailure } from './dawn-failure.ts';

/** Waits shorter than this are polled at full speed. */
const SPIN_MILLISECONDS = 0.5;
const LONGEST_NAP_MILLISECONDS = 1;

const bell = new Int32Array(new SharedArrayBuffer(4));
let waits = 0;
let napping = false;
let waitingSince = 0;

/** Dawn polls on every turn of the event loop, which takes a core from a software adapter. This slows the loop. */
function nap(): void {
  napping = waits > 0;
  if (!napping) return;
  const waited = performance.now() - waitingSince;
  if (waited > SPIN_MILLISECONDS) Atomics.wait(bell, 0, 0, Math.min(waited / 20, LONGEST_NAP_MILLISECONDS));
  setImmediate(nap);
}

function napDuring<Name extends string>(prototype: Record<Name, (...given: never[]) => Promise<unknown>>, name: Name) {
  const wait = prototype[name];
  prototype[name] = function (...given) {
    const result = wait.apply(this, given);
    waits++;
    waitingSince = performance.now();
    if (!napping) nap();
    return result.finally(() => waits--);
  };
}

async function importDawn(): Promise<(flags: string[]) => GPU> {
  const { create, globals } = await importWebGpu().catch((fault: unknown) => {
    throw new Error(describeDawnFailure(fault), { cause: fault });
  });
  Object.assign(globalThis, globals);
  napDuring(GPUQueue.prototype, 'onSubmittedWorkDone');
  napDuring(GPUBuffer.prototype, 'mapAsync');
  napDuring(GPUDevice.prototype, 'createComputePipelineAsync');
  return create;
}

let loading: ReturnType<typeof importDawn> | undefined;

/** Defines WebGPU's globals, and returns what creates an instance. */
export const loadDawn = () => (loading ??= importDawn());
