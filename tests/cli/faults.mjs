// Makes the real device fail. Load it with --import, and name the fault in TEST_FAULT; or call `inject`.
import { globals } from 'webgpu';

const { GPUDevice, GPUQueue } = globals;

function around(prototype, name, replacement) {
  const original = prototype[name];
  prototype[name] = function (...given) {
    return replacement.call(this, (...changed) => original.apply(this, changed), ...given);
  };
  return () => void (prototype[name] = original);
}

function losing(times) {
  const devices = [];
  let submitted = 0;
  const undo = [
    around(GPUDevice.prototype, 'createCommandEncoder', function (create, ...given) {
      devices.push(this);
      return create(...given);
    }),
    around(GPUQueue.prototype, 'submit', (submit, buffers) => {
      submit(buffers);
      if (++submitted % 8 === 0 && times-- > 0) devices.at(-1).destroy();
    }),
  ];
  return () => undo.forEach((each) => each());
}

function outOfMemory() {
  const filters = [];
  let allocated = false;
  const undo = [
    around(GPUDevice.prototype, 'pushErrorScope', (push, filter) => {
      filters.push(filter);
      allocated = false;
      push(filter);
    }),
    around(GPUDevice.prototype, 'createTexture', (create, descriptor) => {
      allocated = true;
      return create(descriptor);
    }),
    around(GPUDevice.prototype, 'popErrorScope', (pop) => {
      const refused = filters.pop() === 'out-of-memory' && allocated;
      return pop().then((error) => (refused ? { message: 'out of memory' } : error));
    }),
  ];
  return () => undo.forEach((each) => each());
}

const FAULTS = {
  'lost once': () => losing(1),
  'lost always': () => losing(Infinity),
  'out of memory': outOfMemory,
  // As a driver might that has one function wrong, and refuses to draw.
  'bad driver': () => {
    const refuse = () => {
      throw new Error('no rasteriser');
    };
    const undo = [
      around(GPUDevice.prototype, 'createShaderModule', (create, { code, label }) =>
        create({ label, code: code.replaceAll(/\bexp\(/g, 'exp2(') }),
      ),
      around(GPUDevice.prototype, 'createRenderPipeline', refuse),
      around(GPUDevice.prototype, 'createRenderPipelineAsync', refuse),
    ];
    return () => undo.forEach((each) => each());
  },
  shader: () =>
    around(GPUDevice.prototype, 'createShaderModule', (create, { code, label }) =>
      create({ label, code: `${code} }` }),
    ),
};

/** Returns what ends the fault. */
export const inject = (name) => FAULTS[name]();

/** Counts the buffers and textures that have been made and not destroyed. */
export function watchMemory() {
  const live = new Set();
  const undo = [
    ...['createBuffer', 'createTexture'].map((name) =>
      around(GPUDevice.prototype, name, (create, descriptor) => {
        const made = create(descriptor);
        live.add(made);
        return made;
      }),
    ),
    ...[globals.GPUBuffer, globals.GPUTexture].map(({ prototype }) =>
      around(prototype, 'destroy', function (destroy) {
        live.delete(this);
        destroy();
      }),
    ),
  ];
  return { labels: () => [...live].map(({ label }) => label).sort(), stop: () => undo.forEach((each) => each()) };
}

if (process.env.TEST_FAULT) inject(process.env.TEST_FAULT);
