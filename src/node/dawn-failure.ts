// Why Dawn did not load, and what to do about it. The versions are those that the binaries of webgpu 0.6.2 ask for.
import { optionalDependencies } from '../../package.json';
import { messageOf } from '../base/errors.ts';

type System = Pick<NodeJS.Process, 'platform' | 'arch'>;

const BINARIES = /^(linux|darwin|win32)-(x64|arm64)$/;
const CONTAINER = 'a container such as node:22-bookworm';

function causeAndRemedy(code: string | undefined, message: string, { platform, arch }: System): string {
  const [firstLine] = message.trim().split(/\s*\n/);
  if (code === 'ERR_MODULE_NOT_FOUND') {
    const packages = Object.entries(optionalDependencies).map(([name, range]) => `${name}@${range.replace('^', '')}`);
    return `is not installed, as after an install for browsers only: run npm install ${packages.join(' ')}`;
  }
  if (!BINARIES.test(`${platform}-${arch}`))
    return `has no binary for ${platform} on ${arch}: use a Node for x64 or arm64 on Linux, macOS or Windows, or use the page`;
  if (/\bGLIBC_[\d.]+' not found/.test(message))
    return `needs glibc 2.34, and this system's is older: use Ubuntu 22.04, Debian 12 or later, or ${CONTAINER}`;
  if (/\b(GLIBCXX|CXXABI)_[\d.]+' not found|libstdc\+\+\.so\.6: cannot open/.test(message))
    return 'needs the libstdc++ of GCC 12 or later (GLIBCXX 3.4.30): install one, and put its folder on LD_LIBRARY_PATH';
  if (/^Error (loading shared library|relocating)/.test(message))
    return `needs glibc, and this system has musl, as Alpine does: use ${CONTAINER}`;
  if (platform === 'darwin' && /symbol not found|newer than running OS|Library not loaded/i.test(message))
    return 'needs macOS 15 or later: update macOS, or use the page';
  // Windows does not say which DLL is missing, and says the rest in the user's language.
  if (platform === 'win32' && code === 'ERR_DLOPEN_FAILED')
    return `needs a current Visual C++ runtime (${firstLine}): install https://aka.ms/vs/17/release/vc_redist.${arch}.exe`;
  return `could not be loaded (${firstLine}): delete node_modules, and install again`;
}

/** One line for what importing the package "webgpu" has thrown. */
export function describeDawnFailure(fault: unknown, system: System = process): string {
  const { code } = fault as NodeJS.ErrnoException;
  return `Dawn, the WebGPU for Node, ${causeAndRemedy(code, messageOf(fault), system)}`;
}
