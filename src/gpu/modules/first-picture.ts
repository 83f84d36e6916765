/** The WGSL that the preview of the page's first scene imports. The linker fetches the rest when a shader needs it. */
export default import.meta.glob<string>(
  [
    '../../../wgsl/{core,film,light_cache,lights,media,phase,surfaces}/*.wgsl',
    '!../../../wgsl/film/{convergence,linearize_depth,quantize}.wgsl',
    '!../../../wgsl/core/host_depth.wgsl',
    '!../../../wgsl/lights/{daylight,emitter,fire_power,lamp,map}.wgsl',
    '!../../../wgsl/media/{blackbody,classify,classify_labels,missing,tile_table}.wgsl',
    '!../../../wgsl/phase/{draine,table}.wgsl',
    '!../../../wgsl/surfaces/{dielectric,dipole,glossy,microfacet,object_catcher,subsurface}.wgsl',
    '../../../wgsl/integrators/{preview,roulette,settings}.wgsl',
    '../../../wgsl/integrators/path/{direct_light,fire_samples,flight,sun_map,sun_map_sweep,tracking}.wgsl',
    '../../../wgsl/integrators/preview/*',
    '../../../wgsl/integrators/ray_march/{settings,shading}.wgsl',
    '../../../wgsl/tracking/air.wgsl',
  ],
  { query: '?raw', import: 'default', eager: true },
);
