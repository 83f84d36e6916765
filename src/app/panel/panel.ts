import { namedBlobOf } from '../../library/host/dropped-files.ts';
import { familyOf, type ModeFamily, type Mode } from '../../scene/render-settings.ts';
import { el, iconButton } from '../dom.ts';
import { icon } from '../icons.ts';
import { LayerList } from '../layers/list.ts';
import { keyframesOf } from '../motion/keyframes.ts';
import { addFile, addVolume } from '../open/add-files.ts';
import type { Page } from '../page.ts';
import { clickToFocus, frameAll } from '../picture/camera-commands.ts';
import { pickFiles } from '../shell/files.ts';
import { layout } from '../shell/layout.ts';
import { shortcut } from '../shell/shortcuts.ts';
import { changeData } from '../state/change-data.ts';
import type { State, Store } from '../state/store.ts';
import { essentials } from './essentials.ts';
import { Form } from './form.ts';
import type { PanelContext } from './items.ts';
import { editSceneText } from './scene-text.ts';
import { SECTIONS, type Commands } from './sections.ts';

const FAMILIES = {
  visualization: { label: 'Visualization', hint: 'Shows the values through a transfer function, as a scientist would' },
  physical: { label: 'Physical', hint: 'Follows real light through the volume, as a camera would see it' },
} as const;

const RESTING_HINT = 'Drag the picture to orbit. Drop a file anywhere to open it.';

const folds = el('div', 'folds');

/** A section that folds. The tools' come at 0, 100, 200 and so on, with the panel's own between and after them. */
export function addSection(title: string, order: number, open = false) {
  const body = el('div', 'fold-body stack');
  const section = el('details', { className: 'fold', open }, el('summary', {}, title, icon('chevron')), body);
  section.dataset.order = `${order}`;
  const later = [...folds.querySelectorAll<HTMLElement>(':scope > .fold')].find(
    ({ dataset }) => Number(dataset.order) > order,
  );
  folds.insertBefore(section, later ?? null);
  return { section, body };
}

/** Each family of modes comes back in the mode in which it was left. */
function faceSwitch(store: Store): HTMLElement {
  const modes: Record<ModeFamily, Mode> = { physical: 'multiple-scattering', visualization: 'composite' };
  const turnTo = (family: ModeFamily) => void store.set(['render', 'mode'], modes[family]);
  const current = () => familyOf(store.state?.scene.render.mode ?? modes.physical);
  const buttons = (['visualization', 'physical'] as const).map((family) => {
    const control = el('button', { type: 'button', onclick: () => turnTo(family) }, FAMILIES[family].label);
    control.dataset.hint = FAMILIES[family].hint;
    return { family, control };
  });
  const follow = () => {
    if (store.state) modes[current()] = store.state.scene.render.mode;
    for (const { family, control } of buttons) control.ariaPressed = `${family === current()}`;
  };
  store.subscribe(follow);
  follow();
  shortcut('M', 'Visualization or Physical', () => turnTo(current() === 'physical' ? 'visualization' : 'physical'));
  return el(
    'div',
    { className: 'face-switch', role: 'group', ariaLabel: 'Kind of rendering' },
    ...buttons.map(({ control }) => control),
  );
}

/** One line that explains whichever control is pointed at or has the focus. */
function hintLine(): HTMLElement {
  const line = el('p', 'hint hint-line', RESTING_HINT);
  const explain = ({ target }: Event) => {
    const hint = target instanceof Element && target.closest<HTMLElement>('[data-hint]')?.dataset.hint;
    line.textContent = hint ? `${hint}.` : RESTING_HINT;
  };
  for (const name of ['pointerover', 'focusin']) layout.panel.addEventListener(name, explain);
  return line;
}

function panelContextOf(store: Store, { scene, loaded, fileSet }: State, epoch: number): PanelContext {
  const pick: PanelContext['pick'] = async (then) => {
    const files = (await pickFiles()).map(namedBlobOf);
    if (files.length > 0) then(files.length === 1 ? addFile(fileSet, files[0]) : addVolume(fileSet, files));
  };
  const set: PanelContext['set'] = (path, value, transient) => void store.set(path, value, { transient });
  const { selected } = store;
  return {
    loaded,
    animation: scene.animation,
    selected,
    epoch,
    set,
    pick,
    changeData: (change) => void changeData(store, selected, change),
  };
}

function foldingButton(): HTMLElement {
  const fold = iconButton('sliders', 'Settings', () => {
    fold.ariaExpanded = `${!layout.root.classList.toggle('folded')}`;
  });
  fold.ariaExpanded = 'true';
  shortcut('H', 'Hide or show the settings', () => fold.click());
  return fold;
}

export function mountPanel(page: Page): void {
  const { store } = page;
  const keyframes = keyframesOf(store);
  const commands: Commands = {
    select: (volume) => store.select(volume),
    frame: () => frameAll(page),
    focus: () => clickToFocus(page),
    editText: () => editSceneText(store),
  };
  const first = new Form(keyframes);
  const layers = new LayerList(page);
  const scroller = el('div', 'panel-body', layers.element, first.element, folds);
  const parts = SECTIONS.map((plan, index) => {
    const form = new Form(keyframes);
    const { section, body } = addSection(plan.title, (plan.family === 'physical' ? 10 : 1000) + index);
    body.append(form.element);
    section.ontoggle = () => refresh();
    return { plan, form, section };
  });

  let [epoch, data, due] = [0, store.state?.fileSet, false];
  const refresh = () => {
    due = false;
    const { state } = store;
    if (!state) return;
    if (data !== state.fileSet) [epoch, data, scroller.scrollTop] = [epoch + 1, state.fileSet, 0];
    const context = panelContextOf(store, state, epoch);
    const { render, volumes } = state.scene;
    layers.show();
    first.show(essentials(context));
    for (const { plan, form, section } of parts) {
      section.hidden =
        (plan.family ?? familyOf(render.mode)) !== familyOf(render.mode) ||
        (plan.ofVolume === true && volumes.length === 0);
      form.show(section.open && !section.hidden ? plan.items(context, commands) : []);
    }
  };
  store.subscribe(() => {
    // Not from inside an input's own event, and once for all the edits of a frame.
    if (!due) requestAnimationFrame(refresh);
    due = true;
  });

  const head = el('header', 'panel-head', faceSwitch(store), foldingButton());
  layout.panel.replaceChildren(head, scroller, hintLine());
  refresh();
}
