// The scene's uniforms, in one buffer, since a shader may bind only twelve. Each member is defined by the module that
// reads it. Tables that may outgrow a buffer's 16 KiB, such as the lights, have buffers of their own.
import constants::{CLASSIFIED_VOLUMES, GRID_COUNT, MEDIUM_COUNT, SURFACE_COUNT};
import package::camera::Camera;
import package::classify_table::Transfer;
import package::clip::Clip;
import package::glow::Glow;
import package::grid::{Grid, TexelSizes};
import package::lights::Surroundings;
import package::majorant::MajorantGrid;
import package::medium::Medium;
import package::path::state::PathSettings;
import package::solids::Boundary;
import package::sunlight::map::SunMap;
import package::surfaces::Surface;
import package::visualization::settings::{VisualSettings, Volume};
import package::visualization::shading::Lighting;

struct Scene {
  @if(CAMERA) camera: Camera,
  @if(CLIP) clip: Clip,
  @if(VOXELS) grids: array<Grid, GRID_COUNT>,
  @if(VOXELS) texelSizes: TexelSizes,
  @if(TRANSFER_FUNCTIONS) transfers: array<Transfer, CLASSIFIED_VOLUMES>,

  @if(MEDIA) media: array<Medium, MEDIUM_COUNT>,
  @if(SOLIDS) boundaries: array<Boundary, MEDIUM_COUNT>,
  @if(CELLS) majorantGrid: MajorantGrid,
  @if(SURFACES) surfaces: array<Surface, SURFACE_COUNT>,
  @if(SURROUNDINGS) surroundings: Surroundings,
  @if(SUN_MAP) sunMap: SunMap,
  @if(SAMPLED_GLOW) glow: Glow,
  @if(PATHS) settings: PathSettings,

  @if(VISUALIZATION) settings: VisualSettings,
  @if(VISUALIZATION) volumes: array<Volume, CLASSIFIED_VOLUMES>,
  @if(VISUALIZATION) lighting: Lighting,
}

@if(!HOIST_UNIFORMS) @group(0) @binding(10) var<uniform> scene: Scene;

// Only for llvmpipe: see src/gpu/workarounds.ts.
@if(HOIST_UNIFORMS) @group(0) @binding(10) var<uniform> sceneBuffer: Scene;
@if(HOIST_UNIFORMS) var<private> scene: Scene;

// Every kernel that reads `scene` starts with this.
fn hoistUniforms() {
  @if(HOIST_UNIFORMS) { scene = sceneBuffer; }
}
