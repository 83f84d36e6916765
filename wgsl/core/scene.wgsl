// The scene's uniforms, in one buffer, since a shader may bind only twelve. Each member is defined by the module that
// reads it. Tables that may outgrow a buffer's 16 KiB, such as the lights, have buffers of their own.
import constants::{CLASSIFIED_VOLUMES, GRID_COUNT, GROUP_COUNT, MEDIUM_COUNT};
import constants::{POSE_COUNT, SURFACE_COUNT, TILING_COUNT};
import package::core::camera::{Camera, Pose};
import package::core::clip::Clip;
import package::integrators::path::sun_map::SunMap;
import package::integrators::ray_march::settings::{VisualSettings, Volume};
import package::integrators::ray_march::shading::Lighting;
import package::integrators::settings::PathSettings;
import package::light_cache::cells::LightCache;
import package::light_cache::key_lights::KeyLights;
import package::lights::any_light::LightChoice;
import package::lights::backdrop::Backdrop;
import package::lights::fire::FireLight;
import package::lights::lights::Surroundings;
import package::media::air::Air;
import package::media::atlas::{TexelSizes, TileTree};
import package::media::channel_groups::ChannelGroup;
import package::media::classify_table::Transfer;
import package::media::detail::Detail;
import package::media::fire::Fire;
import package::media::grid::Grid;
import package::media::instances::InstanceBins;
import package::media::interpolation::Lattice;
import package::media::majorant::MajorantGrid;
import package::media::medium::Medium;
import package::media::motion::Motion;
import package::media::tiling::Tiling;
import package::media::tint::Tint;
import package::surfaces::opaque::Surface;
import package::surfaces::solids::Boundary;

struct Scene {
  @if(CAMERA) camera: Camera,
  @if(CAMERA_MOTION) poses: array<Pose, POSE_COUNT>,
  @if(CLIP) clip: Clip,
  @if(VOXELS) grids: array<Grid, GRID_COUNT>,
  @if(VOXELS) texelSizes: TexelSizes,
  @if(TILES) tileTrees: array<TileTree, GRID_COUNT>,
  @if(TRANSFER_FUNCTIONS) transfers: array<Transfer, CLASSIFIED_VOLUMES>,

  @if(MEDIA) media: array<Medium, MEDIUM_COUNT>,
  @if(FIRE) fires: array<Fire, MEDIUM_COUNT>,
  @if(ALBEDO_GRIDS || COLOUR_RAMPS) tints: array<Tint, MEDIUM_COUNT>,
  @if(MOTION) motions: array<Motion, MEDIUM_COUNT>,
  @if(SOLIDS || MATCHED_SOLIDS) boundaries: array<Boundary, MEDIUM_COUNT>,
  @if(CELLS) majorantGrid: MajorantGrid,
  @if(REPEAT) tilings: array<Tiling, TILING_COUNT>,
  @if(REPEAT || NEAREST_VOXELS || CUBIC_VOXELS) lattices: array<Lattice, GRID_COUNT>,
  @if(DETAIL) details: array<Detail, MEDIUM_COUNT>,
  @if(INSTANCES) instanceBins: array<InstanceBins, MEDIUM_COUNT>,
  @if(ATMOSPHERE) air: Air,
  @if(SURFACES) surfaces: array<Surface, SURFACE_COUNT>,
  @if(SURROUNDINGS) surroundings: Surroundings,
  @if(SUN_MAP) sunMap: SunMap,
  @if(EMITTERS || SAMPLED_FIRE) lightChoice: LightChoice,
  @if(SAMPLED_FIRE) fireLight: FireLight,
  @if(LIGHT_CACHE) lightCache: LightCache,
  @if(LIGHT_CACHE || ATMOSPHERE) keyLights: KeyLights,
  @if(PATHS) backdrop: Backdrop,
  @if(PATHS) settings: PathSettings,

  @if(VISUALIZATION) settings: VisualSettings,
  @if(VISUALIZATION) volumes: array<Volume, CLASSIFIED_VOLUMES>,
  @if(CHANNELS) channelGroups: array<ChannelGroup, GROUP_COUNT>,
  @if(VISUALIZATION) lighting: Lighting,
}

@if(!HOIST_UNIFORMS) var<uniform> scene: Scene;

// Only for llvmpipe: see src/gpu/workarounds.ts.
@if(HOIST_UNIFORMS) var<uniform> sceneBuffer: Scene;
@if(HOIST_UNIFORMS) var<private> scene: Scene;

// Every kernel that reads `scene` starts with this.
fn hoistUniforms() {
  @if(HOIST_UNIFORMS) { scene = sceneBuffer; }
}
