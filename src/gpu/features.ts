// All that is fixed when a shader is compiled. A name that is not here is an error, in TypeScript and in WGSL.

/**
 * The conditions of `@if`, by what they change.
 * - `transport`: what a scene may hold. Both path tracers implement each, and tests render every pair with both.
 * - `estimator`: how the fast path tracer samples. These are in the pairs too.
 * - `storage`: how voxels lie on the GPU.
 * - `visualization`: the ray marcher and the rasterisers.
 * - `structure`: which parts a kernel has, and what follows from other conditions.
 */
export const FEATURES = {
  CLIP: 'transport', // A clip box or plane cuts the volumes
  DEPTH_OF_FIELD: 'transport', // The camera may have an aperture
  CAMERA_MOTION: 'transport', // The camera moves while its shutter is open
  DENSITIES: 'transport', // A grid's values are densities
  CLASSIFIED: 'transport', // A transfer function gives a medium
  CLASSIFY_GRADIENT: 'transport', // A transfer function reads the gradient's magnitude
  LABELS: 'transport', // A volume has labels
  COLOUR_GRIDS: 'transport', // A grid multiplies a transfer function's colours
  MISSING: 'transport', // A grid has missing voxels
  REPEAT: 'transport', // A grid repeats without end
  INSTANCES: 'transport', // A medium has several copies
  NEAREST_VOXELS: 'transport', // A medium is constant in each voxel
  CUBIC_VOXELS: 'transport', // A medium is a cubic B-spline
  DETAIL: 'transport', // Noise erodes and displaces a density
  DENSITY_RAMPS: 'transport', // A ramp turns a grid's values into densities
  ALBEDO_GRIDS: 'transport', // A grid tints a medium's scattering
  COLOUR_RAMPS: 'transport', // A ramp does
  MOTION: 'transport', // A velocity grid moves a medium
  ATMOSPHERE: 'transport', // Air fills the space above sea level
  SHAPES: 'transport', // A homogeneous medium fills a box or a sphere
  SEVERAL_MEDIA: 'transport', // Media may overlap
  EMISSION: 'transport', // A medium may emit
  FIRE: 'transport', // A grid other than the density glows
  BLACKBODY: 'transport', // It is one of temperatures
  FIRE_RAMPS: 'transport', // Ramps give a fire's colour or brightness
  EMISSION_GRIDS: 'transport', // It is one of colours
  FLAMES: 'transport', // A second grid scales that glow
  MIXED_LOBES: 'transport', // A phase function has several lobes
  SCHLICK_LOBES: 'transport', // A phase function has Schlick's shape
  DRAINE_LOBES: 'transport', // A phase function has Draine's shape, of which Rayleigh's is one
  TABLE_LOBES: 'transport', // A phase function is a table
  COLOURED_PHASES: 'transport', // A phase function differs by channel
  SOLIDS: 'transport', // A medium has a refracting boundary
  ISOSURFACES: 'transport', // That boundary is a grid's isosurface
  MATCHED_SOLIDS: 'transport', // A solid has the air's index of refraction
  MATCHED_ISOSURFACES: 'transport', // Its shape is a grid's isosurface
  DIFFUSE_EXITS: 'transport', // Light leaves a solid diffusely
  DIPOLE: 'transport', // The diffusion dipole stands in for a random walk
  SURFACES: 'transport', // There are opaque surfaces
  BODIES: 'transport', // Some of them are spheres, boxes or meshes
  MESHES: 'transport', // Some of them are triangle meshes
  MESH_EMITTERS: 'transport', // A mesh emits
  MESH_TEXTURES: 'transport', // A texture gives a mesh's colour
  SHADOW_CATCHER: 'transport', // A surface shows only the shadows on it
  HOLDOUTS: 'transport', // A surface shows the backdrop
  SUN_DISCS: 'transport', // A sun may have an angular size
  MAPS: 'transport', // An environment map
  DAYLIGHT: 'transport', // The daylight sky
  LAMPS: 'transport', // A point, spot or rectangle light
  SPOTS: 'transport', // A spot light
  AREA_LIGHTS: 'transport', // A rectangle light
  LIGHT_CHOICE: 'transport', // There are several lights to choose from

  SPLITTING: 'estimator', // Paths split toward the sun
  PEAK_SPLITTING: 'estimator', // Some branches follow a narrow forward peak about the sun
  GUIDING: 'estimator', // The light cache says where paths split and play roulette
  RESAMPLING: 'estimator', // The first collisions are resampled
  EQUIANGULAR: 'estimator', // Camera rays are sampled by their angle from a lamp
  SHADOW_ROULETTE: 'estimator', // Shadow rays to the sun play roulette
  SUN_MAP: 'estimator', // The optical depth toward the sun is known roughly
  EMITTERS: 'estimator', // Emitting surfaces are sampled as lights
  SAMPLED_FIRE: 'estimator', // Fire is sampled as a light

  HALF_BLOCK: 'storage', // A dense grid is a texture of its own, of halves
  INTEGER_BLOCK: 'storage', // Or of 16-bit integers
  FLOAT_BLOCK: 'storage', // Or of floats
  PACKED_BLOCK: 'storage', // Several grids share that texture's texels
  CHANNELS: 'storage', // Those are all the volumes, and one look-up reads up to four
  HALF_BRICKS: 'storage', // An atlas holds bricks of halves
  INTEGER_BRICKS: 'storage', // One holds bricks of 16-bit integers
  FLOAT_BRICKS: 'storage', // One holds bricks of floats
  HALF_TILES: 'storage', // An atlas holds the tiles of streamed grids, as halves
  INTEGER_TILES: 'storage', // Or as 16-bit integers
  FLOAT_TILES: 'storage', // Or as floats
  LIVE: 'storage', // A grid whose values are replaced on the GPU has a texture of halves
  SEVERAL_ATLASES: 'storage', // More than one of those nine holds
  TILES: 'storage', // A grid is streamed, and its tiles are found through a table
  BRICKS: 'storage', // A grid has bricks, found through a table
  PAGES: 'storage', // That table is sparse too

  ONE_RAY: 'visualization', // One volume or group of channels is marched at a time
  MAXIMUM: 'visualization', // Maximum intensity projection
  ADDITIVE: 'visualization', // Each volume has its own projection, and they add
  ISOSURFACE: 'visualization', // The isosurface mode
  NEAREST: 'visualization', // The nearest voxel is taken
  B_SPLINE: 'visualization', // The cubic B-spline filter
  SINC: 'visualization', // The windowed sinc filter
  PRE_INTEGRATED: 'visualization', // Pre-integrated classification
  PRE_INTERPOLATIVE: 'visualization', // Voxels are classified before they are interpolated
  SHADED: 'visualization', // Samples are lit
  DIFFUSE: 'visualization', // By more than the ambient term
  LIGHTS: 'visualization', // By more than the headlight
  PHONG: 'visualization', // Phong's highlights
  BLINN_PHONG: 'visualization', // Blinn's highlights
  COOK_TORRANCE: 'visualization', // Cook and Torrance's highlights
  SHADOWS: 'visualization', // Lights cast shadows
  AMBIENT_OCCLUSION: 'visualization', // The ambient term is occluded
  OCCLUSION: 'visualization', // Either of those two

  REFERENCE: 'structure', // The reference integrator takes the place of the fast one
  CAMERA: 'structure', // The scene has a camera
  VOXELS: 'structure', // The scene has grids
  TRANSFER_FUNCTIONS: 'structure', // The scene has transfer functions
  MEDIA: 'structure', // The scene has physical media
  CELLS: 'structure', // The scene has a majorant grid
  SURROUNDINGS: 'structure', // The scene has physical lights
  PATHS: 'structure', // The scene has a path tracer's settings
  VISUALIZATION: 'structure', // The scene has a visualization's settings
  GRIDS: 'structure', // DENSITIES or CLASSIFIED
  OVERLAP: 'structure', // A point within the majorant grid may lie outside a grid of voxels
  NORMALS: 'structure', // A vertex may have a normal
  SAMPLED_LIGHTS: 'structure', // There is a light to sample
  MANY_LIGHTS: 'structure', // The lights do not fit in a uniform buffer
  ONLY_CELLS: 'structure', // A ray that misses the majorant grid sees only the background
  LIGHT_CACHE: 'structure', // The scene has a light cache
  SURFACE_WALKS: 'structure', // The preview lights surfaces by random walks
  SHUTTER: 'structure', // MOTION or CAMERA_MOTION
  OBJECT_CATCHERS: 'structure', // A shadow catcher is a sphere, a box or a mesh
  HOST_DEPTH: 'structure', // Another renderer's depth buffer ends the camera's rays
  MULTISAMPLED: 'structure', // That buffer has several samples a pixel
  LAYERS: 'structure', // The film keeps kinds of light apart
  LIGHT_GROUPS: 'structure', // It keeps groups of lights apart
  STATISTICS: 'structure', // Steps and look-ups are counted, for benchmarks
  HOIST_UNIFORMS: 'structure', // See workarounds.ts
} as const;

export type Feature = keyof typeof FEATURES;

/** One that is left out is false. */
export type Conditions = { readonly [name in Feature]?: boolean };

/** For `import constants::NAME`. A string is a WGSL literal. */
export interface Constants {
  GRID_COUNT?: number;
  CLASSIFIED_VOLUMES?: number;
  GROUP_COUNT?: number;
  MEDIUM_COUNT?: number;
  TILING_COUNT?: number;
  SURFACE_COUNT?: number;
  LIGHT_COUNT?: number;
  FIRST_MAP?: string;
  FIRST_LAMP?: string;
  FIRST_RECTANGLE?: string;
  FIRST_SKY?: string;
  LOBE_COUNT?: number;
  LOBES_PER_MEDIUM?: string;
  BLACKBODY_ROWS?: number;
  BLACKBODY_ROW_SCALE?: string;
  BLACKBODY_FIRST_ROW?: string;
  POSE_COUNT?: number;
  RAMP_ROWS?: number;
  LAYER_COUNT?: number;
  STEPS_PER_ROUND?: number;
  ROUNDS_PER_TURN?: number;
}

export function checkFeatures(names: Iterable<string>, where: string): void {
  for (const name of names)
    if (!Object.hasOwn(FEATURES, name)) throw new Error(`${where}: no feature is named ${name}`);
}
