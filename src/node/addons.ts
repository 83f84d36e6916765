// The native packages. They are ES modules, and code from the bytecode cache cannot import those, so the build keeps
// this file in a chunk of its own.
export const importWebGpu = () => import('webgpu');
export const importKoffi = () => import('koffi');
