const SLICE_MILLISECONDS = 30;

/** Await the result inside a long loop: now and then it lets the page handle events. */
export function periodicYield(): () => Promise<void> | undefined {
  let due = performance.now() + SLICE_MILLISECONDS;
  return () => {
    if (performance.now() < due) return undefined;
    // Timers are slowed to a crawl in a hidden tab; messages are not.
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = () => {
        port1.close();
        due = performance.now() + SLICE_MILLISECONDS;
        resolve();
      };
      port2.postMessage(null);
    });
  };
}
