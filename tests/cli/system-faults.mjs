// Makes the system fail as others' do. Load it with --import, and describe the faults as JSON in TEST_SYSTEM.
import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import fs from 'node:fs/promises';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';
import { constants } from 'node:os';

const { locked, dlopen, devices, offline } = JSON.parse(process.env.TEST_SYSTEM);

// { pattern, code, times }: a rename to a matching path is refused so many times, or always.
if (locked) {
  const { rename } = fs;
  const { pattern, code, times = Infinity } = locked;
  const refusals = new Map();
  fs.rename = async (from, to) => {
    const count = refusals.get(to) ?? 0;
    if (!new RegExp(pattern).test(to) || count >= times) return rename(from, to);
    refusals.set(to, count + 1);
    throw Object.assign(new Error(code), { code, errno: -constants.errno[code] });
  };
  // The waits between attempts are cut short.
  const timers = createRequire(import.meta.url)('node:timers/promises');
  const sleep = timers.setTimeout;
  timers.setTimeout = () => sleep(1);
  syncBuiltinESMExports();
}

// What the system's loader says of any addon.
if (dlopen)
  process.dlopen = () => {
    throw Object.assign(new Error(dlopen), { code: 'ERR_DLOPEN_FAILED' });
  };

// How many requests for a device are refused.
if (devices) {
  const { prototype } = (await import('webgpu')).globals.GPUAdapter;
  const { requestDevice } = prototype;
  let left = devices;
  prototype.requestDevice = function (...given) {
    return left-- > 0
      ? Promise.reject(new Error('out of memory\n    at vkCreateDevice'))
      : requestDevice.apply(this, given);
  };
}

// Any attempt to reach the network, or to have another program do so, ends the process with status 99.
if (offline) {
  const end = () => process.exit(99);
  Socket.prototype.connect = dgram.Socket.prototype.send = dns.lookup = dns.promises.lookup = globalThis.fetch = end;
  childProcess.ChildProcess.prototype.spawn = childProcess.spawnSync = childProcess.execFileSync = end;
  syncBuiltinESMExports();
}
