// npm run bench [-- NAME ARGUMENTS...]. With no name, all of them run; files alone go to the comparison with Cycles.
const BENCHMARKS: Record<string, () => Promise<{ run(args: string[]): Promise<void> }>> = {
  cycles: () => import('./cycles.ts'),
  sooner: () => import('./sooner.ts'),
  preview: () => import('./preview.ts'),
  denoise: () => import('./denoise.ts'),
  vtk: () => import('./vtk.ts'),
  firefox: () => import('./firefox.ts'),
  load: () => import('./load.ts'),
  scale: () => import('./scale.ts'),
  meshes: () => import('./meshes.ts'),
  channels: () => import('./channels.ts'),
  live: () => import('./live.ts'),
  scheduling: () => import('./scheduling.ts'),
  startup: () => import('./startup.ts'),
  sequence: () => import('./sequence.ts'),
  segmentation: () => import('./segmentation.ts'),
  streaming: () => import('./streaming.ts'),
};

const args = process.argv.slice(2);
const names =
  args.length === 0 ? Object.keys(BENCHMARKS) : Object.hasOwn(BENCHMARKS, args[0]) ? args.splice(0, 1) : ['cycles'];
for (const name of names) {
  console.log(`\n== ${name}`);
  await (await BENCHMARKS[name]()).run(args);
}

export {};
