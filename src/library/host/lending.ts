// How the library's inlined worker gets a heavy module from the page. scripts/lent-modules.ts puts in the calls.
import { messageOf } from '../../base/errors.ts';

/** The module's source, gzipped and in base64; or why it could not be loaded. */
type Reply = { readonly packed: string } | { readonly cause: string };

export function lend(worker: Worker, loaders: Record<string, () => Promise<{ default: string }>>): Worker {
  worker.addEventListener('message', (event: MessageEvent<{ borrow?: string }>) => {
    if (event.data.borrow === undefined) return;
    event.stopImmediatePropagation();
    const reply = (message: Reply) => event.ports[0].postMessage(message);
    loaders[event.data.borrow]().then(
      (module) => reply({ packed: module.default }),
      (fault) => reply({ cause: messageOf(fault) }),
    );
  });
  return worker;
}

async function request(name: string): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  self.postMessage({ borrow: name }, { transfer: [port2] });
  const reply = await new Promise<Reply>((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  port1.close();
  if ('cause' in reply) throw new Error(reply.cause);
  const packed = new Blob([Uint8Array.from(atob(reply.packed), (byte) => byte.charCodeAt(0))]);
  const source = await new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).blob();
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  return import(/* @vite-ignore */ url).finally(() => URL.revokeObjectURL(url));
}

const borrowed = new Map<string, Promise<unknown>>();

export function borrow(name: string): Promise<unknown> {
  if (!borrowed.has(name)) borrowed.set(name, request(name));
  return borrowed.get(name) as Promise<unknown>;
}
