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
