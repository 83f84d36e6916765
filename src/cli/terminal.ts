// All that the command says goes to standard error, so that standard output holds only results.
import { SingleBar } from 'cli-progress';
import { messageOf } from '../base/errors.ts';

const LOG_EVERY_SECONDS = 10;

/** One line, which cannot steer a terminal. */
export const plain = (text: string): string =>
  text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');

const OUT_OF_MEMORY = 'there is too little memory for this picture and its volumes; try a smaller --size, or --crop';

/** V8 tells a refused allocation from other faults only by these words. */
const isOutOfMemory = (fault: unknown): boolean =>
  fault instanceof RangeError &&
  /^(Array buffer allocation failed|Invalid (typed array|array buffer) length)/.test(fault.message);

/** Says what went wrong in one line, and makes the exit status 1. */
export function fail(fault: unknown): void {
  process.exitCode = 1;
  const message = (isOutOfMemory(fault) ? OUT_OF_MEMORY : messageOf(fault)).trim().replace(/\s*\n\s*/g, ' ');
  process.stderr.write(`tyndall: ${plain(message.replace(/^error: /, ''))}\n`);
  if (process.env.TYNDALL_DEBUG) console.error(fault);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function formatSeconds(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Lines, and under them a progress bar on a terminal or a line now and then in a log. */
export class Terminal {
  private bar?: SingleBar;
  private start?: { at: number; fraction: number };
  private loggedAt = performance.now();
  private readonly said = new Set<string>();

  constructor(private readonly quiet = false) {}

  say(line: string): void {
    if (this.quiet) return;
    this.clear();
    process.stderr.write(`${plain(line)}\n`);
  }

  /** Says each note once, however many frames repeat it. */
  note(lines: readonly string[]): void {
    for (const line of new Set(lines)) if (!this.said.has(line)) this.say(`note: ${line}`);
    for (const line of lines) this.said.add(line);
  }

  progress(fraction: number, label: string): void {
    if (this.quiet) return;
    const now = performance.now();
    this.start ??= { at: now, fraction };
    const [seconds, gained] = [(now - this.start.at) / 1000, fraction - this.start.fraction];
    const left = seconds > 1 && gained > 0 ? `, ${formatSeconds((seconds * (1 - fraction)) / gained)} left` : '';
    const text = plain(`${Math.floor(100 * fraction)}% ${label}${left}`);
    if (process.stderr.isTTY) return this.draw(fraction, text);
    if (now - this.loggedAt < 1000 * LOG_EVERY_SECONDS) return;
    this.loggedAt = now;
    this.say(text);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private draw(fraction: number, text: string): void {
    if (this.bar) return this.bar.update(fraction, { text });
    const look = { format: '{bar} {text}', barsize: 24, barCompleteChar: '█', barIncompleteChar: '░' };
    this.bar = new SingleBar({ ...look, stream: process.stderr, clearOnComplete: true, linewrap: true });
    this.bar.start(1, fraction, { text });
  }
}
