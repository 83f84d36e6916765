import type Stats from 'stats.js';
import type { ViewportStatus } from '../../library/viewport/viewport.ts';
import { el } from '../dom.ts';
import type { Picture } from '../picture/picture.ts';
import { layout } from './layout.ts';
import { shortcut } from './shortcuts.ts';

let meter: Stats | undefined;

export async function toggleFrameMeter(): Promise<void> {
  if (meter) {
    meter.dom.remove();
    return void (meter = undefined);
  }
  const { default: Meter } = await import('stats.js');
  meter ??= new Meter();
  Object.assign(meter.dom, { className: 'frame-meter', title: 'Slices of work a second', style: '' });
  layout.frame.append(meter.dom);
}

const count = (samples: number): string => samples.toLocaleString('en-US');

export function describeSamples({ samples, scale }: Pick<ViewportStatus, 'samples' | 'scale'>): string {
  const counted = `${count(samples)} ${samples === 1 ? 'sample' : 'samples'}`;
  return scale < 1 ? `${counted} at ${Math.round(100 * scale)}% size` : counted;
}

/** The sample count, the progress and the pause button. */
export function mountStatusBar(picture: Picture): void {
  // In words, since the timeline beside it has the signs for play and pause.
  const pause = el('button', { className: 'button', onclick: () => (picture.paused = !picture.paused) }, 'Pause');
  const text = el('span', {}, 'Preparing');
  const bar = el('progress', { ariaLabel: 'Rendering', value: 0 });
  const status = el('div', 'status card', el('div', {}, text, bar), pause);
  layout.bottomBar.prepend(status);
  shortcut('Space', 'Pause or resume', () => pause.click());

  picture.subscribe(() => {
    meter?.update();
    const { paused, status: { samples = 0, target = 0, progress = 0, scale = 0, converged = false } = {} } = picture;
    const state = converged ? 'converged' : paused ? 'paused' : 'rendering';
    const label = paused ? 'Resume' : 'Pause';
    if (pause.textContent !== label) pause.textContent = label;
    pause.classList.toggle('primary', paused);
    const counted =
      converged || scale < 1 ? describeSamples({ samples, scale }) : `${count(samples)} of ${count(target)} samples`;
    const streamed = picture.status?.streamed;
    const activity = picture.late ? 'Preparing' : streamed === undefined ? counted : 'Loading finer levels';
    const words = paused ? `Paused at ${describeSamples({ samples, scale: 1 })}` : activity;
    if (text.textContent !== words) text.textContent = words;
    // Finer steps, or a sweep for each picture of a drag, would only make the browser paint again.
    if (!picture.isPending) bar.value = Math.round(100 * (streamed ?? progress)) / 100;
    if (status.dataset.state !== state) status.dataset.state = state;
  });
}
