// How the library's inlined worker gets a heavy module from the page. scripts/worker-modules.ts puts in the calls.
import { messageOf } from '../../base/errors.ts';

/** The module's source, gzipped and in base64; or why it could not be loaded. */
type Reply = { readonly packed: string } | { readonly cause: string };

export function serveModules(worker: Worker, loaders: Record<string, () => Promise<{ default: string }>>): Worker {
  worker.addEventListener('message', (event: MessageEvent<{ importFromPage?: string }>) => {
    if (event.data.importFromPage === undefined) return;
    event.stopImmediatePropagation();
    const reply = (message: Reply) => event.ports[0].postMessage(message);
    loaders[event.data.importFromPage]().then(
      (module) => reply({ packed: module.default }),
      (fault) => reply({ cause: messageOf(fault) }),
    );
  });
  return worker;
}

async function request(name: string): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  self.postMessage({ importFromPage: name }, { transfer: [port2] });
  const reply = await new Promise<Reply>((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  port1.close();
  if ('cause' in reply) throw new Error(reply.cause);
  const packed = new Blob([Uint8Array.from(atob(reply.packed), (byte) => byte.charCodeAt(0))]);
  const source = await new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).blob();
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  return import(/* @vite-ignore */ url).finally(() => URL.revokeObjectURL(url));
}

const imported = new Map<string, Promise<unknown>>();

export function importFromPage(name: string): Promise<unknown> {
  if (!imported.has(name)) imported.set(name, request(name));
  return imported.get(name) as Promise<unknown>;
}
