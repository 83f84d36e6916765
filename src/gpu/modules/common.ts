/** The WGSL of the preview, and all that the other modules share. wgsl/core/scene.wgsl needs the second list. */
export default {
  ...import.meta.glob<string>(
    [
      '../../../wgsl/**/*.wgsl',
      '!../../../wgsl/integrators/{ray_march,lanes,path,reference,feature_pass}.wgsl',
      '!../../../wgsl/integrators/{ray_march,raster,lanes,feature_pass}/*',
      '!../../../wgsl/integrators/path/{equiangular,guiding,shadow_roulette,splitting,state,vertex}.wgsl',
      '!../../../wgsl/film/denoise/*',
      '!../../../wgsl/tracking/{delta,ratio,free_flight}.wgsl',
    ],
    { query: '?raw', import: 'default', eager: true },
  ),
  ...import.meta.glob<string>('../../../wgsl/integrators/ray_march/{settings,shading}.wgsl', {
    query: '?raw',
    import: 'default',
    eager: true,
  }),
};
