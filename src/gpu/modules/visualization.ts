/** The WGSL of the ray marcher and the rasterisers. The page's first picture does not wait for it. */
export default import.meta.glob<string>(
  ['../../../wgsl/integrators/ray_march.wgsl', '../../../wgsl/integrators/{ray_march,raster}/*'],
  {
    query: '?raw',
    import: 'default',
    eager: true,
  },
);
