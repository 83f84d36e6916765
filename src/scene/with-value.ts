import { valueAt, type Path } from './lookup.ts';

/** A copy of `root` that has `value` at `path` and shares all else. Objects on the way are made where missing. */
export function withValueAt(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = withValueAt(valueAt(root, [key]), rest, value);
  return Array.isArray(root) ? root.with(Number(key), child) : { ...(root as object), [key]: child };
}
