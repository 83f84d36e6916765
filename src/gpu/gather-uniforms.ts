export const GATHERED = 'gatheredUniforms';

const DECLARATION = /@group\(0\) @binding\(\d+\) var<uniform> (\w+): (\w+|array<\w+, (\w+)>);/g;

/**
 * Moves a compute shader's uniforms into one buffer, from which its entry point copies them once. Modules can then
 * each declare their own without reaching the limit of twelve buffers, and no compiler reloads them inside a loop.
 * Arrays of several elements stay where they are, since to index a private array is slow on a GPU.
 */
export function gatherUniforms(code: string): { code: string; names: string[] } {
  const members = new Map<string, string>();
  const rest = code.replace(DECLARATION, (whole, name: string, type: string, count?: string) => {
    if (count && !new RegExp(`^const ${count} = 1u?;`, 'm').test(code)) return whole;
    members.set(name, type);
    return `var<private> ${name}: ${type};`;
  });
  const names = [...members.keys()];
  if (names.length === 0 || code.match(/@(compute|vertex|fragment)\b/g)?.join() !== '@compute')
    return { code, names: [] };
  const copies = names.map((name) => `${name} = ${GATHERED}.${name};`).join(' ');
  const fields = [...members].map(([name, type]) => `@align(16) ${name}: ${type},`).join(' ');
  const declared = `struct Gathered { ${fields} }\n@group(0) @binding(998) var<uniform> ${GATHERED}: Gathered;`;
  return { code: `${rest.replace(/@compute[^{]*\{/, (entry) => entry + copies)}\n${declared}`, names };
}
