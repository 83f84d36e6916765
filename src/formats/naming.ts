import { InputError, quote } from '../base/errors.ts';

const named = new WeakSet<Error>();

/** Runs `work` and puts the file's name before its refusal, unless a file further in is already named. */
export async function naming<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    let fault = thrown;
    if (thrown instanceof RangeError) {
      const memory = /allocat|memory|array length|too large/i.test(thrown.message);
      fault = new InputError(memory ? 'there is not enough memory for it' : 'it is damaged', { cause: thrown });
    }
    if (fault instanceof InputError && !named.has(fault)) {
      fault.message = `${quote(name)}: ${fault.message}`;
      named.add(fault);
    }
    throw fault;
  }
}
