/** Something is wrong with what the user gave. The message is one plain line that names the file, field or cause. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(fault: unknown): string {
  return fault instanceof Error ? fault.message : String(fault);
}

/** Users' text inside a message: quoted, on one line, without control characters, and of bounded length. */
export function quote(text: string, limit = 200): string {
  const shown = text.length > limit ? `${text.slice(0, limit / 2)}…${text.slice(-limit / 2)}` : text;
  return `"${shown.replace(/\p{Cc}/gu, '\ufffd')}"`;
}
