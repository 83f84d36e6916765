/** All WGSL but the visualization's, of which wgsl/core/scene.wgsl needs two modules. */
export default {
  ...import.meta.glob<string>(
    [
      '../../../wgsl/**/*.wgsl',
      '!../../../wgsl/integrators/ray_march.wgsl',
      '!../../../wgsl/integrators/{ray_march,raster}/*',
    ],
    { query: '?raw', import: 'default', eager: true },
  ),
  ...import.meta.glob<string>('../../../wgsl/integrators/ray_march/{settings,shading}.wgsl', {
    query: '?raw',
    import: 'default',
    eager: true,
  }),
};
