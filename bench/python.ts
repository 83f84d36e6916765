import { spawnSync } from 'node:child_process';

/** A Python that has numpy and this module. Debian's packages serve only its own. */
export function pythonWith(module: string): string | undefined {
  return ['python3', '/usr/bin/python3'].find(
    (python) => spawnSync(python, ['-c', `import numpy, ${module}`]).status === 0,
  );
}
