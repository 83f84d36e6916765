export type GpuFailure = 'lost' | 'out-of-memory' | 'shader' | 'invalid';

const LONGEST_MESSAGE = 600;

/** One line. Dawn names the cause and then the calls that led to it; Firefox quotes the source between its causes. */
function causeOf(message: string): string {
  const lines = message.split(/\n\s*(?:- While |While calling|Expected layout)/)[0].split('\n');
  const prose = lines.map((line) => line.replace(/^[\s│]*=/, '').trim()).filter((line) => /^[^\d│┌╭╰^~]/.test(line));
  return prose.join(' ').slice(0, LONGEST_MESSAGE);
}

export class GpuError extends Error {
  override name = 'GpuError';

  constructor(
    readonly kind: GpuFailure,
    message: string,
  ) {
    super(causeOf(message));
  }
}

/** The compiler's own words. Firefox's error scope says no more than "Parsing error". */
export async function compilationError(module: GPUShaderModule): Promise<GpuError | undefined> {
  const first = (await module.getCompilationInfo()).messages.find(({ type }) => type === 'error');
  return first && new GpuError('shader', `the GPU refused the shader ${module.label}: ${first.message}`);
}
