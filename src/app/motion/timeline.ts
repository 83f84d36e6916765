import { timePointsOf } from '../../library/load-scene.ts';
import type { Animation } from '../../scene/animation.ts';
import { evolves, frameRange, framesOf } from '../../scene/frames.ts';
import { button, el, iconButton, labelled } from '../dom.ts';
import { icon } from '../icons.ts';
import type { Page } from '../page.ts';
import { form, showDialog } from '../shell/dialog.ts';
import { layout } from '../shell/layout.ts';
import { toolbarButton } from '../shell/toolbar.ts';
import { shortcut } from '../shell/shortcuts.ts';
import type { State, Store } from '../state/store.ts';
import { AT_REST, keyframesOf } from './keyframes.ts';
import { Player } from './player.ts';

const CAMERA = [
  ['camera', 'position'],
  ['camera', 'target'],
];

const canEvolve = ({ scene, loaded }: State): boolean =>
  scene.volumes.some(({ source }) => evolves(source)) || timePointsOf(loaded).some((count) => count > 1);

function showSettings(store: Store, state: State, animation: Animation): void {
  const number = (value: number, min: string, step = '1') =>
    el('input', { type: 'number', value: `${value}`, min, step, required: true });
  const range = frameRange(animation);
  const [start, end, fps] = [number(range.start, '0'), number(range.end, '0'), number(animation.fps, '0.01', 'any')];
  const evolve = el('input', { type: 'checkbox', checked: animation.evolve });
  const apply = (next?: Animation) => {
    dialog.close();
    void store.set(['animation'], next);
  };
  const read = () => ({
    ...animation,
    start: start.valueAsNumber,
    end: end.valueAsNumber,
    fps: fps.valueAsNumber,
    evolve: evolve.checked,
  });
  const dialog = showDialog(
    'Animation',
    'question',
    form(
      'Apply',
      () => apply(read()),
      el('div', 'row', labelled('First frame', start), labelled('Last frame', end), labelled('Frames a second', fps)),
      canEvolve(state) && el('label', 'row', evolve, 'The volume moves on with the frames'),
      el(
        'p',
        'hint',
        'The diamond beside a setting makes a keyframe. After that, changing it at any frame makes another.',
      ),
      el(
        'div',
        'row',
        button('Remove the animation', () => apply(undefined), { icon: 'trash' }),
      ),
    ),
  );
}

export function mountTimeline(page: Page): void {
  const { store } = page;
  const keyframes = keyframesOf(store);
  const player = new Player(page, () => {
    const label = player.playing ? 'Stop' : 'Play';
    Object.assign(play, { title: label, ariaLabel: label }).replaceChildren(icon(player.playing ? 'pause' : 'play'));
  });
  const animate = (change: Partial<Animation>) =>
    store.set(['animation'], { ...(store.state?.scene.animation ?? AT_REST), ...change });

  const play = iconButton('play', 'Play', () => (player.playing ? player.stop() : player.play()));
  const scrubber = el('input', {
    type: 'range',
    ariaLabel: 'Frame',
    oninput: () => player.scrub(scrubber.valueAsNumber),
  });
  const marks = el('div', 'key-marks');
  const counter = el('output');
  const cameraKey = iconButton('key', 'Keyframe the camera', () => keyframes.toggleAll(CAMERA));
  const settings = iconButton('sliders', 'Animation settings', () => {
    if (store.state?.scene.animation) showSettings(store, store.state, store.state.scene.animation);
  });
  cameraKey.classList.add('key');
  const bar = el('div', 'timeline card', play, el('div', 'scrubber', marks, scrubber), counter, cameraKey, settings);
  layout.bottomBar.append(bar);

  const turntable = toolbarButton('turn', 'Turntable (W)', async () => {
    const animation = store.state?.scene.animation;
    const on = !animation?.turntable;
    const alone = animation && JSON.stringify({ ...animation, turntable: false }) === JSON.stringify(AT_REST);
    if (!on && alone) await store.set(['animation'], undefined);
    else if ((await animate({ turntable: on })) && on) player.play();
  });
  const timeline = toolbarButton('film', 'Timeline (T)', () => {
    const { state } = store;
    if (state?.scene.animation) return refresh((dismissed = !dismissed));
    dismissed = false;
    const length = state && Math.max(...timePointsOf(state.loaded));
    if (state) void animate({ evolve: canEvolve(state), ...(length && length > 1 && { end: length }) });
  });

  let dismissed = false;
  let drawn: Animation | undefined;
  function refresh(hidden = dismissed): void {
    const { frame = 1, scene } = store.state ?? {};
    const animation = scene?.animation;
    bar.hidden = !animation || hidden;
    timeline.ariaPressed = `${!bar.hidden}`;
    turntable.ariaPressed = `${Boolean(animation?.turntable)}`;
    if (!animation) return;
    const { start, end, step } = frameRange(animation);
    Object.assign(scrubber, { min: start, max: end, step });
    if (!scrubber.matches(':active')) scrubber.valueAsNumber = frame;
    counter.value = `${frame} / ${end}`;
    cameraKey.dataset.state = keyframes.stateOf(CAMERA[0]);
    if (drawn === animation) return;
    drawn = animation;
    const keyed = new Set(animation.tracks.flatMap(({ keys }) => keys.map(([at]) => at)));
    const mark = (at: number) =>
      Object.assign(el('i'), { style: `left: ${(100 * (at - start)) / (end - start || 1)}%` });
    marks.replaceChildren(...[...keyed].filter((at) => at >= start && at <= end).map(mark));
  }
  store.subscribe(() => refresh());
  refresh();

  const stepBy = (steps: number) => () => {
    const { state } = store;
    if (!state?.scene.animation) return;
    const frames = framesOf(frameRange(state.scene.animation));
    void player.scrub(frames.at((frames.findLastIndex((frame) => frame <= state.frame) + steps) % frames.length) ?? 1);
  };
  shortcut('T', 'Timeline', () => timeline.click());
  shortcut('W', 'Turntable', () => turntable.click());
  shortcut('P', 'Play or stop', () => play.click());
  shortcut('K', 'Keyframe the camera', () => cameraKey.click());
  shortcut(',', 'Previous frame', stepBy(-1));
  shortcut('.', 'Next frame', stepBy(1));
}
