// When Dawn finds an adapter on Vulkan or OpenGL ES, it warns on descriptor 2 of two limits that it has lowered, and
// has no switch against that. Node cannot duplicate a descriptor, and reopening one by name fails for a socket and
// loses a file's offset, so libc does it.
import { closeSync, fstatSync, openSync } from 'node:fs';
import { importKoffi } from './addons.ts';

const STDERR = 2;

/** Runs `work`, which must not wait. */
type Silencer = <T>(work: () => T) => T;

const unsilenced: Silencer = (work) => work();

async function libcSilencer(): Promise<Silencer> {
  const libc = (await importKoffi()).default.load(null);
  const dup: (from: number) => number = libc.func('int dup(int)');
  const dup2: (from: number, to: number) => number = libc.func('int dup2(int, int)');
  return (work) => {
    const sink = openSync('/dev/null', 'w');
    const saved = dup(STDERR);
    // If another thread has silenced it already, putting back what was saved here would silence it for good.
    const redirected = saved >= 0 && fstatSync(saved).rdev !== fstatSync(sink).rdev && dup2(sink, STDERR) >= 0;
    try {
      return work();
    } finally {
      if (redirected) dup2(saved, STDERR);
      if (saved >= 0) closeSync(saved);
      closeSync(sink);
    }
  };
}

/** What discards all that native code writes to standard error. Without the optional koffi, it discards nothing. */
export async function loadSilencer(): Promise<Silencer> {
  if (process.platform !== 'linux' || process.env.TYNDALL_DEBUG) return unsilenced;
  return libcSilencer().catch(() => unsilenced);
}
