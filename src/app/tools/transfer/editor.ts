import type { Grid } from '../../../volume/grid.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { selectedVolumeOf, watch } from '../selected-volume.ts';
import { oncePerFrame, reporting, tabs } from '../widgets.ts';
import './editor.css';
import type { EditorPage } from './editing.ts';
import { withPresets } from './presets.ts';
import { valuePage } from './value-page.ts';

type PageMaker = (context: ToolContext, redraw: () => void) => EditorPage | Promise<EditorPage>;

const PAGES = {
  value: valuePage,
  gradient: async (...given) => (await import('./gradient-page.ts')).gradientPage(...given),
  levoy: async (...given) => (await import('./levoy-page.ts')).levoyPage(...given),
  joint: async (...given) => new (await import('./joint-page.ts')).JointPage(...given),
} satisfies Record<string, PageMaker>;

type PageName = keyof typeof PAGES;

/** Fills the transfer function's section. The editor can move from there to the wide strip under the picture. */
export function mountTransferEditor(context: ToolContext, section: HTMLDetailsElement, body: HTMLElement): void {
  const pages = new Map<PageName, Promise<EditorPage>>();
  let page: EditorPage | undefined;
  let grid: Grid | undefined;
  let drawn: unknown[] = [];

  const reset = () => pages.forEach((each) => void each.then((ready) => ready.reset()));
  const redraw = oncePerFrame(() => {
    const target = selectedVolumeOf(context);
    if (target && holder.clientWidth > 0) page?.draw(target);
  });
  const open = reporting(context, async (name: PageName) => {
    const made = pages.get(name) ?? Promise.resolve(PAGES[name](context, redraw));
    page = await made;
    pages.set(name, made);
    choice.show(name);
    holder.replaceChildren(page.element);
    redraw();
  });

  const choice = tabs<PageName>({ value: 'Value', gradient: 'Gradient', levoy: 'Levoy', joint: '2D' }, open);
  const holder = el('div');
  const widen = iconButton('frame', 'Enlarge the editor', () => {
    const docked = widen.ariaPressed !== 'true';
    widen.ariaPressed = String(docked);
    editor.classList.toggle('docked', docked);
    (docked ? context.dock : slot).append(editor);
  });
  widen.classList.add('widen');
  const editor = el('div', 'transfer-editor stack', el('div', 'tool-row centred', choice.element, widen), holder);
  const slot = el('div', 'editor-slot', editor);
  body.append(withPresets(context, slot, reset));
  open('value');

  watch(context, () => {
    const target = selectedVolumeOf(context);
    editor.hidden = section.hidden;
    if (target?.grid !== grid) reset();
    grid = target?.grid;
    // Orbiting the camera changes none of these.
    const inputs = [target?.entry, context.loaded.scene.render];
    if (inputs.some((input, i) => input !== drawn[i])) redraw();
    drawn = inputs;
  });
}
