import { constants } from 'node:os';

/** npm and npx pass on a signal that their child has had already. */
const ECHO_MILLISECONDS = 1000;

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Turns the first Ctrl-C or SIGTERM into an abort whose reason is its name. A second one ends the process. */
export function watchSignals(): { signal: AbortSignal; stop(): void } {
  const controller = new AbortController();
  let firstAt = Infinity;
  const handle = (name: (typeof SIGNALS)[number]) => {
    process.exitCode = 128 + constants.signals[name];
    firstAt = Math.min(firstAt, performance.now());
    controller.abort(name);
    if (performance.now() - firstAt < ECHO_MILLISECONDS) return;
    stop();
    process.kill(process.pid, name);
  };
  const stop = () => SIGNALS.forEach((name) => process.off(name, handle));
  for (const name of SIGNALS) process.on(name, handle);
  return { signal: controller.signal, stop };
}
