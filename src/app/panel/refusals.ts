// Says why a value was not taken, in the words on the screen, until one is.
import { parseNumber } from '@tweakpane/core';
import { messageOf, quote } from '../../base/errors.ts';
import { AMBIGUOUS_COMMA, hasAmbiguousComma } from '../shell/decimal-comma.ts';
import { notify, report } from '../shell/notices.ts';
import type { Store } from '../state/store.ts';
import { wordsFor } from './wording.ts';

/** The schema's complaint about a value: the last key of its path, the value and the requirement. */
const COMPLAINT = /^(?:\S+\.)?(\w+)(?:\[\d+\])* is (.+?), but must be (.+)$/;

const numberBoxOf = ({ target }: Event): HTMLInputElement | undefined =>
  target instanceof HTMLInputElement && target.matches('.tp-txtv-num input') ? target : undefined;

export function explainRefusals(store: Store): void {
  let shown: { notice: HTMLElement; step: unknown } | undefined;
  let lastChange: Event | undefined;
  const withdraw = () => {
    shown?.notice.remove();
    shown = undefined;
  };
  const refuse = (name: string | null, value: string, advice: string) => {
    withdraw();
    const notice = notify(`${quote(name ?? 'This')} cannot be ${value}. ${advice}`, 'error');
    shown = { notice, step: store.state?.step };
  };
  store.subscribe(() => store.state?.step !== shown?.step && withdraw());

  // Ahead of Tweakpane, which puts the last value back without a word when it cannot read a box.
  const readBox = (event: Event) => {
    const box = numberBoxOf(event);
    if (!box) return;
    lastChange = event;
    withdraw();
    const typed = box.value.trim();
    const plain = typed.replaceAll(',', '.').replaceAll('−', '-');
    const isAmbiguous = hasAmbiguousComma(typed);
    const isNumber = !isAmbiguous && Number.isFinite(parseNumber(plain));
    box.value = isNumber ? plain : '';
    if (isNumber) return;
    const advice = isAmbiguous ? AMBIGUOUS_COMMA : 'It must be a number, such as 0.3 or 25/2.';
    refuse(box.ariaLabel, typed ? quote(typed, 40) : 'empty', advice);
  };
  addEventListener('change', readBox, true);

  store.onRefusal = (fault) => {
    const [, key, value, requirement] = COMPLAINT.exec(messageOf(fault)) ?? [];
    if (!key) return report(fault);
    // An event has a phase only while it is being handled.
    const box = lastChange?.eventPhase ? numberBoxOf(lastChange) : undefined;
    const needed = requirement.replace(/^a number (?=a[bt]|below)|, or a list of \d numbers$/g, '');
    refuse(box?.ariaLabel ?? wordsFor(key), box?.value ?? value, `It must be ${needed}.`);
  };
}
