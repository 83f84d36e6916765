// Help → "Test this device".
import type { Fact, StepResult } from '../../library/self-check/report.ts';
import { runSelfCheck, type SelfCheck } from '../../library/self-check/self-check.ts';
import { openBrowserGpu } from '../../library/viewport/gpu-provider.ts';
import { button, el } from '../dom.ts';
import { icon } from '../icons.ts';
import type { Page } from '../page.ts';
import { showDialog } from './dialog.ts';
import './device-test.css';

const describeBrowser = (): Fact[] => [
  ['Browser', navigator.userAgent],
  ['Screen', `${screen.width} × ${screen.height} at ${Number(devicePixelRatio.toFixed(2))}×`],
];

function stepRow({ name, outcome }: StepResult, running: boolean): HTMLElement {
  const state = outcome ? (outcome.passed ? 'passed' : 'failed') : running ? 'running' : 'waiting';
  const mark = el('span', { className: 'mark', role: 'img', ariaLabel: state });
  if (outcome) mark.append(icon(outcome.passed ? 'tick' : 'close'));
  return el('li', state, mark, el('span', {}, name), outcome && el('span', 'detail', outcome.detail));
}

function copyButton(text: HTMLTextAreaElement, details: HTMLDetailsElement, hint: HTMLElement): HTMLButtonElement {
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text.value);
      hint.textContent = 'Copied. Paste it into a bug report.';
    } catch {
      details.open = true;
      text.select();
      hint.textContent = 'The browser refused. Copy the selected text.';
    }
  };
  return button('Copy the report', () => void copy(), { icon: 'copy', primary: true });
}

export async function testDevice({ picture }: Page): Promise<void> {
  const heading = el('strong', { role: 'status' }, 'Testing…');
  const bar = el('progress', { ariaLabel: 'Testing', value: 0 });
  const list = el('ol', 'steps');
  const hint = el('p', { className: 'hint grow', ariaLive: 'polite' }, 'Nothing is sent anywhere.');
  const cancel = button('Cancel', () => dialog.close());
  const summary = el('div', 'summary stack', heading, bar);
  const scroller = el('div', 'results', list);
  const dialog = showDialog('Test this device', 'device-test', summary, scroller, el('footer', 'row', hint, cancel));
  // A stray tap beside the dialog must not throw the test away.
  dialog.onpointerdown = null;
  const closed = new AbortController();
  const release = picture.hold();
  dialog.addEventListener('close', () => {
    closed.abort();
    release();
  });

  let shown: readonly StepResult[] | undefined;
  const showSteps = (results: readonly StepResult[]) => {
    if (results === shown) return;
    shown = results;
    const running = results.findIndex(({ outcome }) => !outcome);
    list.replaceChildren(...results.map((result, index) => stepRow(result, index === running)));
  };
  const showEnd = ({ passed, verdict, results, report }: SelfCheck) => {
    showSteps(results);
    heading.textContent = verdict;
    summary.classList.add(passed ? 'passed' : 'failed');
    bar.value = 1;
    const text = el('textarea', { value: report, readOnly: true, wrap: 'off', ariaLabel: 'Report' });
    const details = el('details', {}, el('summary', {}, 'The report, with the adapter and its limits'), text);
    details.ontoggle = () => details.open && details.scrollIntoView({ block: 'nearest' });
    scroller.append(details);
    const copy = copyButton(text, details, hint);
    cancel.replaceWith(copy);
    copy.focus();
  };

  try {
    const check = await runSelfCheck({
      // A device of its own, so that a failure cannot take the picture's with it.
      openGpu: openBrowserGpu,
      system: describeBrowser(),
      signal: closed.signal,
      onProgress(results, fraction) {
        showSteps(results);
        bar.value = Math.round(100 * fraction) / 100;
      },
    });
    showEnd(check);
  } finally {
    release();
  }
}
