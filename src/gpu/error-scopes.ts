import { GpuError, type GpuFailure } from './errors.ts';

const FILTERS = ['out-of-memory', 'validation', 'internal'] as const;

type Verdict = Promise<GpuError | undefined>;
const NO_ERROR: Verdict = Promise.resolve(undefined);

/**
 * Collects the errors of one context's commands. A device has a single stack of error scopes, which other contexts and
 * the device's owner use too, so a scope stays open only for one synchronous run of commands.
 */
export class ErrorScopes {
  private depth = 0;
  /** The first error among the commands since the last one that was thrown. */
  private first = NO_ERROR;
  private thrown?: GpuError;

  constructor(private readonly device: GPUDevice) {}

  /** Runs `commands`, which must not wait, and keeps their error for `check`. Nested calls share the outer scope. */
  capture<T>(commands: () => T): T {
    if (this.depth > 0) return commands();
    // The verdict is listed first, since the commands may end in a read-back that checks them.
    let onVerdict: (verdict: Verdict) => void = () => undefined;
    const verdict: Verdict = new Promise((resolve) => (onVerdict = resolve));
    this.first = this.first.then((earlier) => earlier ?? verdict);
    return this.scoped(commands, 'a command', 'invalid', onVerdict);
  }

  /** As `capture`, but the error names `what` and goes to the caller alone. */
  async checked<T>(what: string, commands: () => T, kind: GpuFailure): Promise<T> {
    let verdict = NO_ERROR;
    const result = this.scoped(commands, what, kind, (own) => (verdict = own));
    const error = await verdict;
    if (error) throw error;
    return result;
  }

  /** Rejects if a command so far has failed. So do all checks that are waiting then, but no later one. */
  async check(): Promise<void> {
    const error = await this.first;
    if (!error) return;
    if (error !== this.thrown) this.first = NO_ERROR;
    throw (this.thrown = error);
  }

  private scoped<T>(commands: () => T, what: string, kind: GpuFailure, onVerdict: (verdict: Verdict) => void): T {
    for (const filter of FILTERS.toReversed()) this.device.pushErrorScope(filter);
    this.depth++;
    try {
      return commands();
    } finally {
      this.depth--;
      // Only a lost device rejects, and that is told by other means.
      const errors = FILTERS.map(() => this.device.popErrorScope().catch(() => null));
      onVerdict(
        Promise.all(errors).then(([memory, validation, internal]) => {
          if (memory) return new GpuError('out-of-memory', `the GPU has too little memory for ${what}`);
          const refusal = validation ?? internal;
          return refusal ? new GpuError(kind, `the GPU refused ${what}: ${refusal.message}`) : undefined;
        }),
      );
    }
  }
}
