import { compose, invert, transformPoint, type Affine } from '../../../base/affine.ts';
import type { Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { project, sizeOf } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import { watch, type SelectedVolume } from '../selected-volume.ts';
import { oncePerFrame, reporting } from '../widgets.ts';
import { sectionLayer, sectionLayers, type SectionLayer } from './layers.ts';
import { orientationsFor, type Orientation } from './layout.ts';
import { FILE_AXES, isTilted, ownAxes } from './own-axes.ts';
import { Probe } from './probe.ts';
import './sections.css';
import { SectionState } from './state.ts';
import { SectionTiles } from './tiles.ts';
import { SectionView } from './view.ts';
import { windowRow } from './window-row.ts';

/** The cursor and the zoom are as they were left when the sections open again. */
const states = new WeakMap<Grid, SectionState>();

interface Shown {
  readonly state: SectionState;
  readonly orientations: Orientation[];
  readonly views: readonly SectionView[];
  readonly window: { draw(target: SelectedVolume, layers: readonly SectionLayer[]): void };
  /** Of the layer whose grid the sections follow. */
  transform: Affine;
}

/** The cursor stays where it is when another layer of the same scene is selected. */
function stateFor({ loaded }: ToolContext, { grid, transform }: SelectedVolume, last?: Shown): SectionState {
  const isOtherLayer =
    last?.state.grid !== grid && loaded.assets.volumes.some((each) => each.grid === last?.state.grid);
  if (last && isOtherLayer) return last.state.carriedTo(grid, compose(invert(transform), last.transform));
  return states.get(grid) ?? new SectionState(grid);
}

/** Three sections beside the picture, until the result is called. */
export function openSections(context: ToolContext, link: SectionLink, close: () => void): () => void {
  const probe = new Probe();
  const header = el(
    'div',
    'tool-row centred',
    probe.line,
    iconButton(
      'download',
      'Export a section',
      reporting(context, async () => {
        const { showSectionExport } = await import('./export-dialog.ts');
        if (shown) showSectionExport(context, shown.state, shown.orientations);
      }),
    ),
    iconButton('close', 'Close the sections', close),
  );
  const asAcquired = button('As acquired', () => {
    if (!shown) return;
    const { grid, axes } = shown.state;
    states.set(grid, shown.state.along(axes === FILE_AXES ? ownAxes(grid.indexToWorld) : FILE_AXES));
    redraw();
  });
  asAcquired.title = "Cut along the scan's own slices, which are tilted";
  const sideView = el('section', { className: 'side-view sections', ariaLabel: 'Section views' });
  const marker = el('div', 'section-marker');
  const layer = el('div', 'tool-layer', marker);
  let shown: Shown | undefined;

  const build = (target: SectionLayer): Shown => {
    const { grid, volume, transform } = target;
    const state = stateFor(context, target, shown);
    states.set(grid, state);
    asAcquired.hidden = !isTilted(grid.indexToWorld);
    link.isAlongGrid = state.axes !== FILE_AXES;
    asAcquired.ariaPressed = String(link.isAlongGrid);
    const hadFocus = document.activeElement === asAcquired;
    const orientations = orientationsFor(volume.anatomical, context.loaded.scene.camera.up);
    const views = orientations.map(
      (orientation) => new SectionView(context, link, state, orientation, volume.anatomical, redraw),
    );
    const window = windowRow(context, state, target, redraw);
    sideView.replaceChildren(
      header,
      probe.cells,
      el('div', 'section-views', ...views.map(({ element }) => element)),
      window.element,
      el('div', 'tool-row section-axes', asAcquired),
    );
    if (hadFocus) asAcquired.focus();
    resizes.disconnect();
    for (const element of [layer, ...views.map((view) => view.element)]) resizes.observe(element);
    return { state, orientations, views, window, transform };
  };

  const redraw = oncePerFrame(() => {
    const target = sectionLayer(context);
    if (!target || !sideView.isConnected) return;
    if (!shown || shown.state !== states.get(target.grid)) shown = build(target);
    const { state, views, window } = shown;
    const layers = sectionLayers(context);
    shown.transform = target.transform;
    const [{ loaded }, point] = [context, state.toFile(state.hovered ?? state.cursor)];
    probe.show(target, layers, point, loaded.scene.volumes.length > 1, tiles.forPoint(loaded, layers, point));
    const planes = views.flatMap((view) => view.cutPlane(layers) ?? []);
    const refinement = tiles.forPlanes(loaded, layers, planes);
    for (const view of views) view.draw(target, layers, refinement);
    window.draw(target, layers);
    const cursor = transformPoint(target.transform, state.toFile(state.cursor));
    const place = project(context.loaded.scene.camera, sizeOf(layer), cursor);
    marker.hidden = !place;
    if (place) marker.style.translate = `${place[0]}px ${place[1]}px`;
  });
  const resizes = new ResizeObserver(redraw);
  let told: string | undefined;
  const tiles = new SectionTiles(([notice]) => {
    if (notice && notice !== told) context.notify((told = notice));
    redraw();
  });

  context.side.append(sideView);
  context.overlay.prepend(layer);
  const moveCursor = (point: Vec3) => {
    shown?.state.moveCursor(shown.state.fromFile(point));
    redraw();
  };
  link.moveCursor = moveCursor;
  const stop = watch(context, redraw);
  const unlink = link.subscribe(redraw);
  return () => {
    stop();
    unlink();
    tiles.stop();
    resizes.disconnect();
    sideView.remove();
    layer.remove();
    if (link.moveCursor === moveCursor) [link.moveCursor, link.isAlongGrid] = [undefined, false];
  };
}
