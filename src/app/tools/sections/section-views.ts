import { invert, transformPoint } from '../../../base/affine.ts';
import type { Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { bounded, nearestReader } from '../../../volume/segmentation/sampling.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { poleLetter } from '../axes.ts';
import { labelIn, nameOf } from '../labels/label-set.ts';
import { formatNumber, roundTo, widened, type Range } from '../numbers.ts';
import { project, sizeOf } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import { selectedVolumeOf, watch, type SelectedVolume } from '../selected-volume.ts';
import { captioned, numberField, oncePerFrame, reporting } from '../widgets.ts';
import { orientationsFor, sliceStep, type Orientation } from './layout.ts';
import { FILE_AXES, isTilted, ownAxes } from './own-axes.ts';
import './sections.css';
import { SectionState } from './state.ts';
import { SectionView } from './view.ts';

/** Width and level, in Hounsfield units. */
const CT_WINDOWS = { Brain: [80, 40], 'Soft tissue': [400, 40], Lung: [1500, -600], Bone: [1800, 400] };

/** The cursor and the window are as they were left when the sections open again. */
const states = new WeakMap<Grid, SectionState>();

function namedWindows(state: SectionState, { unit }: SelectedVolume): [string, Range][] {
  const ct = Object.entries(unit === 'HU' ? CT_WINDOWS : {}).map(([name, [width, level]]): [string, Range] => [
    name,
    { min: level - width / 2, max: level + width / 2 },
  ]);
  const { min, max } = widened(gridStatistics(state.grid));
  return [['Automatic', state.usual], ...ct, ['All values', { min, max }]];
}

/** The value, label and place of a point. */
function describe(target: SelectedVolume, point: Vec3): [string, string, string] {
  const { grid, labels, unit, volume } = target;
  const indexIn = (of: Grid) => transformPoint(invert(of.indexToWorld), point);
  const value = bounded(grid, nearestReader(grid))(...indexIn(grid));
  const isInside = bounded(grid, () => 1)(...indexIn(grid)) === 1;
  const label = labels ? labelReader(labels)(...indexIn(labels)) : 0;
  const place = point.map((x, axis) => {
    const rounded = roundTo(x, sliceStep(grid, axis) / 2);
    return volume.anatomical
      ? `${poleLetter(true, axis, x)} ${formatNumber(Math.abs(rounded))}`
      : `${'xyz'[axis]} ${formatNumber(rounded)}`;
  });
  return [
    !isInside ? 'Outside' : Number.isNaN(value) ? 'No data' : `${formatNumber(value)} ${unit}`.trim(),
    label > 0 ? nameOf(labelIn(target, label)) : '',
    `${place.join(', ')} ${target.lengthUnit ?? ''}`.trim(),
  ];
}

function windowRow(state: SectionState, target: SelectedVolume, changed: () => void) {
  const after =
    <Given extends unknown[]>(action: (...given: Given) => void) =>
    (...given: Given) => {
      action(...given);
      changed();
    };
  const named = namedWindows(state, target);
  const menu = el('select', {}, ...named.map(([name]) => new Option(name)), el('option', { hidden: true }, 'Custom'));
  menu.onchange = after(() => (state.window = named[menu.selectedIndex][1]));
  const now = () => ({ width: state.window.max - state.window.min, level: (state.window.min + state.window.max) / 2 });
  const width = numberField(
    'Window',
    after((typed) => state.setWindow(typed, now().level)),
  );
  const level = numberField(
    'Level',
    after((typed) => state.setWindow(now().width, typed)),
  );
  const zooms = [
    iconButton(
      'zoom-out',
      'Zoom the sections out',
      after(() => state.zoomBy(1 / 2)),
    ),
    iconButton(
      'zoom-in',
      'Zoom the sections in',
      after(() => state.zoomBy(2)),
    ),
  ];
  return {
    element: el('div', 'tool-row section-window', captioned('Contrast', menu), width.element, level.element, ...zooms),
    draw() {
      const index = named.findIndex(([, { min, max }]) => min === state.window.min && max === state.window.max);
      const shown = index < 0 ? named.length : index;
      if (menu.selectedIndex !== shown) menu.selectedIndex = shown;
      width.show(roundTo(now().width, now().width / 200));
      level.show(roundTo(now().level, now().width / 200));
    },
  };
}

/** Three sections beside the picture, until the result is called. */
export function openSections(context: ToolContext, link: SectionLink, close: () => void): () => void {
  const readout = [el('b'), el('span'), el('span', 'hint')];
  const header = el(
    'div',
    'tool-row centred',
    el('output', 'section-readout', ...readout),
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
  let shown:
    { state: SectionState; orientations: Orientation[]; parts: { draw(target: SelectedVolume): void }[] } | undefined;

  const build = (target: SelectedVolume) => {
    const { grid, volume } = target;
    const state = states.get(grid) ?? new SectionState(grid);
    states.set(grid, state);
    asAcquired.hidden = !isTilted(grid.indexToWorld);
    link.isAlongGrid = state.axes !== FILE_AXES;
    asAcquired.ariaPressed = String(link.isAlongGrid);
    const hadFocus = document.activeElement === asAcquired;
    const orientations = orientationsFor(volume.anatomical, context.loaded.scene.camera.up);
    const views = orientations.map(
      (orientation) => new SectionView(context, link, state, orientation, volume.anatomical, redraw),
    );
    const window = windowRow(state, target, redraw);
    sideView.replaceChildren(
      header,
      el('div', 'section-views', ...views.map(({ element }) => element)),
      window.element,
      el('div', 'tool-row section-axes', asAcquired),
    );
    if (hadFocus) asAcquired.focus();
    resizes.disconnect();
    for (const element of [layer, ...views.map((view) => view.element)]) resizes.observe(element);
    return { state, orientations, parts: [...views, window] };
  };

  const redraw = oncePerFrame(() => {
    const target = selectedVolumeOf(context);
    if (!target || !sideView.isConnected) return;
    if (!shown || shown.state !== states.get(target.grid)) shown = build(target);
    const { state, parts } = shown;
    for (const part of parts) part.draw(target);
    describe(target, state.toFile(state.hovered ?? state.cursor)).forEach((text, i) => (readout[i].textContent = text));
    const cursor = transformPoint(target.transform, state.toFile(state.cursor));
    const place = project(context.loaded.scene.camera, sizeOf(layer), cursor);
    marker.hidden = !place;
    if (place) marker.style.translate = `${place[0]}px ${place[1]}px`;
  });
  const resizes = new ResizeObserver(redraw);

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
    resizes.disconnect();
    sideView.remove();
    layer.remove();
    if (link.moveCursor === moveCursor) [link.moveCursor, link.isAlongGrid] = [undefined, false];
  };
}
