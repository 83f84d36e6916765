// The guided tour. It takes the panel's place, so it covers nothing, and gives the user's scene back at its end.
import { scale } from '../../base/vector.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { rgb, type Colour } from '../../scene/fields.ts';
import { valueAt } from '../../scene/lookup.ts';
import { parseScene } from '../../scene/parse.ts';
import { button, el, iconButton } from '../dom.ts';
import { fromBuiltIn } from '../open/open-requests.ts';
import type { Page } from '../page.ts';
import { Form } from '../panel/form.ts';
import type { Item } from '../panel/items.ts';
import { layout } from '../shell/layout.ts';
import { manualLink } from '../shell/manual.ts';
import type { State, Store } from '../state/store.ts';
import { oncePerFrame } from '../tools/widgets.ts';
import { STEPS, type Step } from './steps.ts';
import './tour.css';

function itemsOf(store: Store, { control }: Step, { scene }: LoadedScene): Item[] {
  const { label, path, slider, whole, hue } = control;
  const value = Math.max(...rgb((valueAt(scene, path) ?? 0) as Colour));
  const set = (next: number, transient?: boolean) => void store.set(path, hue ? scale(hue, next) : next, { transient });
  const item: Item = { kind: 'number', id: label, label, value, slider, whole, set };
  const phase = path.includes('phase') && scene.volumes.at(0)?.medium.phase;
  return phase ? [item, { kind: 'phase', id: 'plot', label: '', phase }] : [item];
}

class Tour {
  private readonly title = el('h2', { className: 'grow', tabIndex: -1 });
  private readonly text = el('p');
  private readonly experiment = el('p', 'experiment');
  private readonly count = el('span', 'hint grow');
  private readonly form = new Form();
  private readonly back = button('Back', () => void this.goTo(this.index - 1));
  private readonly next = button('Next', () => void this.goTo(this.index + 1), { primary: true });
  private readonly element: HTMLElement;
  private readonly ended = new AbortController();
  private readonly opener = document.activeElement;
  private readonly wasFolded = layout.root.classList.contains('folded');
  /** The step of each scene that the tour has opened, by its set of files. */
  private readonly steps = new Map<State['fileSet'], number>();
  private index = 0;
  private selected = 0;

  constructor(private readonly store: Store) {
    const head = el(
      'header',
      'row',
      this.title,
      iconButton('close', 'End the tour', () => this.end(true)),
    );
    const keep = button('Explore this scene', () => this.end(false));
    keep.title = 'Ends the tour here, with all the controls. Undo leads back to your own scene.';
    const more = el('div', 'row more', keep, manualLink('The physics in full', 'docs/physics.html'));
    const body = el('div', 'tour-body', this.text, this.experiment, this.form.element, more);
    const foot = el('footer', 'row', this.count, this.back, this.next);
    this.element = el('section', { className: 'tour', ariaLabel: 'Tour' }, head, body, foot);
    this.element.onkeydown = ({ key }) => void (key === 'Escape' && this.end(true));
    layout.root.classList.remove('folded');
    layout.panel.append(this.element);
    this.ended.signal.onabort = store.subscribe(oncePerFrame(() => this.follow()));
  }

  async goTo(index: number): Promise<void> {
    if (index === STEPS.length) return this.end(true);
    const { store, ended } = this;
    this.describe(index);
    if (!store.setAside) {
      // A coarse volume that was set aside would come back coarse.
      await store.refined;
      if (ended.signal.aborted || index !== this.index) return;
      [store.setAside, this.selected] = [store.state, store.selected];
    }
    const { scene, title } = STEPS[index];
    const request = fromBuiltIn(parseScene(scene), title);
    this.steps.set(request.fileSet, index);
    await store.open('Opening', () => ({ ...request, instead: async () => void ended.signal.throwIfAborted() }));
  }

  private describe(index: number): void {
    const { title, text, experiment } = STEPS[(this.index = index)];
    this.title.textContent = title;
    this.text.textContent = text;
    this.experiment.textContent = experiment;
    this.count.textContent = `${index + 1} of ${STEPS.length}`;
    this.back.disabled = index === 0;
    this.next.textContent = index === STEPS.length - 1 ? 'Finish' : 'Next';
    this.form.show([]);
    this.text.parentElement?.scrollTo(0, 0);
    // A screen reader reads on from here, and Tab leads to the control.
    this.title.focus();
  }

  /** Undo may lead to another step. A scene that is none of the tour's ends it. */
  private follow(): void {
    const { state, busy, setAside } = this.store;
    if (!state || !setAside || busy || this.ended.signal.aborted) return;
    const index = this.steps.get(state.fileSet);
    if (index === undefined) return this.end(false);
    if (index !== this.index) this.describe(index);
    this.form.show(itemsOf(this.store, STEPS[index], state.loaded));
  }

  private end(restore: boolean): void {
    const { store, opener } = this;
    const own = store.setAside;
    this.ended.abort();
    store.setAside = undefined;
    if (restore && own) store.rollBackTo(own);
    store.select(restore && own ? this.selected : store.selected);
    this.form.show([]);
    this.element.remove();
    layout.root.classList.toggle('folded', restore && this.wasFolded);
    (opener instanceof HTMLElement && opener.isConnected ? opener : layout.canvas).focus();
  }
}

export async function showTour({ store }: Page): Promise<void> {
  if (store.state && !layout.panel.querySelector('.tour')) await new Tour(store).goTo(0);
}
