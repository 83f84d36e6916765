import { invert, transformPoint } from '../../../base/affine.ts';
import type { Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { bounded, nearestReader } from '../../../volume/segmentation/sampling.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { poleLetter } from '../axes.ts';
import { labelIn, nameOf } from '../labels/label-set.ts';
import { formatNumber, roundTo, widened, type Range } from '../numbers.ts';
import { project, sizeOf } from '../projection.ts';
import type { Seeding } from '../seeds.ts';
import { selectedVolumeOf, watch, type SelectedVolume } from '../selected-volume.ts';
import { captioned, numberField, oncePerFrame } from '../widgets.ts';
import { orientationsFor, sliceStep } from './layout.ts';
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
    `${place.join(', ')}${volume.anatomical ? ' mm' : ''}`,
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
export function openSections(context: ToolContext, seeding: Seeding, close: () => void): () => void {
  const readout = [el('b'), el('span'), el('span', 'hint')];
  const header = el(
    'div',
    'tool-row centred',
    el('output', 'section-readout', ...readout),
    iconButton('close', 'Close the sections', close),
  );
  const sideView = el('section', { className: 'side-view sections', ariaLabel: 'Section views' });
  const marker = el('div', 'section-marker');
  const layer = el('div', 'tool-layer', marker);
  let shown: { state: SectionState; parts: { draw(target: SelectedVolume): void }[] } | undefined;

  const build = (target: SelectedVolume) => {
    const { grid, volume } = target;
    const state = states.get(grid) ?? new SectionState(grid);
    states.set(grid, state);
    const events = { changed: redraw, clicked: (point: Vec3) => seeding.place?.(point) };
    const views = orientationsFor(volume.anatomical, context.loaded.scene.camera.up).map(
      (orientation) => new SectionView(state, orientation, volume.anatomical, events),
    );
    const window = windowRow(state, target, redraw);
    sideView.replaceChildren(
      header,
      el('div', 'section-views', ...views.map(({ element }) => element)),
      window.element,
    );
    resizes.disconnect();
    for (const element of [layer, ...views.map((view) => view.element)]) resizes.observe(element);
    return { state, parts: [...views, window] };
  };

  const redraw = oncePerFrame(() => {
    const target = selectedVolumeOf(context);
    if (!target || !sideView.isConnected) return;
    if (shown?.state.grid !== target.grid) shown = build(target);
    const { state, parts } = shown;
    for (const part of parts) part.draw(target);
    describe(target, state.hovered ?? state.cursor).forEach((text, i) => (readout[i].textContent = text));
    const place = project(context.loaded.scene.camera, sizeOf(layer), transformPoint(target.transform, state.cursor));
    marker.hidden = !place;
    if (place) marker.style.translate = `${place[0]}px ${place[1]}px`;
  });
  const resizes = new ResizeObserver(redraw);

  context.side.append(sideView);
  context.overlay.prepend(layer);
  const moveCursor = (point: Vec3) => {
    shown?.state.moveCursor(point);
    redraw();
  };
  seeding.moveCursor = moveCursor;
  const stop = watch(context, redraw);
  return () => {
    stop();
    resizes.disconnect();
    sideView.remove();
    layer.remove();
    if (seeding.moveCursor === moveCursor) seeding.moveCursor = undefined;
  };
}
