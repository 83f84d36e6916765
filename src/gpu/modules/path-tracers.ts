/** The WGSL that only the path tracers and the denoiser need. The page's first picture does not wait for it. */
export default import.meta.glob<string>(
  [
    '../../../wgsl/integrators/{lanes,path,reference,feature_pass}.wgsl',
    '../../../wgsl/integrators/{lanes,feature_pass}/*',
    '../../../wgsl/integrators/path/{equiangular,guiding,shadow_roulette,splitting,state,vertex}.wgsl',
    '../../../wgsl/film/denoise/*',
    '../../../wgsl/tracking/{delta,ratio,free_flight}.wgsl',
  ],
  { query: '?raw', import: 'default', eager: true },
);
