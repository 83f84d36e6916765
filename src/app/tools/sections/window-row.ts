import { gridStatistics } from '../../../volume/statistics.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { roundTo, widened, type Range } from '../numbers.ts';
import { captioned, numberField } from '../widgets.ts';
import { sectionLayer, setWindow, usualWindow, windowAround, type SectionLayer } from './layers.ts';
import type { SectionState } from './state.ts';

/** Width and level, in Hounsfield units. */
const CT_WINDOWS = { Brain: [80, 40], 'Soft tissue': [400, 40], Lung: [1500, -600], Bone: [1800, 400] };

function namedWindows(layer: SectionLayer): [string, Range][] {
  if (layer.style === 'rgb') return [['Automatic', usualWindow(layer)]];
  const ct = Object.entries(layer.unit === 'HU' ? CT_WINDOWS : {}).map(([name, [width, level]]): [string, Range] => [
    name,
    windowAround(level, width),
  ]);
  const { min, max } = widened(gridStatistics(layer.grid));
  return [['Automatic', usualWindow(layer)], ...ct, ['All values', { min, max }]];
}

/** The selected layer's window and level, and the zoom. */
export function windowRow(context: ToolContext, state: SectionState, first: SectionLayer, changed: () => void) {
  const after =
    <Given extends unknown[]>(action: (...given: Given) => void) =>
    (...given: Given) => {
      action(...given);
      changed();
    };
  const set = after((window: Range) => setWindow(context, window));
  const named = namedWindows(first);
  const menu = el('select', {}, ...named.map(([name]) => new Option(name)), el('option', { hidden: true }, 'Custom'));
  menu.onchange = () => set(named[menu.selectedIndex][1]);
  const now = () => {
    const { min, max } = (sectionLayer(context) ?? first).window;
    return { min, max, width: max - min, level: (min + max) / 2 };
  };
  const width = numberField('Window', (typed) => set(windowAround(now().level, typed)));
  const level = numberField('Level', (typed) => set(windowAround(typed, now().width)));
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
  const contrast = captioned('Contrast', menu);
  return {
    element: el('div', 'tool-row section-window', contrast, width.element, level.element, ...zooms),
    draw() {
      const shown = now();
      const isShown = ({ min, max }: Range) =>
        Math.abs(min - shown.min) + Math.abs(max - shown.max) < shown.width / 1e6;
      const index = named.findIndex(([, window]) => isShown(window));
      const option = index < 0 ? named.length : index;
      if (menu.selectedIndex !== option) menu.selectedIndex = option;
      const owner = context.loaded.scene.volumes.length > 1 && sectionLayer(context)?.name;
      contrast.children[0].textContent = owner ? `Contrast of ${owner}` : 'Contrast';
      width.show(roundTo(shown.width, shown.width / 200));
      level.show(roundTo(shown.level, shown.width / 200));
    },
  };
}
