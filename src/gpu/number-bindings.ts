import type { AttributeElem, GlobalVarElem, WeslJsPlugin } from 'wesl';

function attribute(name: string, value: number, { start, end }: GlobalVarElem): AttributeElem {
  const expression = { kind: 'literal', value: String(value), start, end } as const;
  const params = [{ kind: 'expression', expression, start, end } as const];
  return { kind: 'attribute', attribute: { kind: '@attribute', name, params }, start, end };
}

const isResource = ({ template = [] }: GlobalVarElem) => !['private', 'workgroup'].includes(template[0]?.name);

/** Has the linker give every resource that a shader uses a binding of its own in group 0. */
export const numberBindings: WeslJsPlugin = {
  transform(linked) {
    const { mangled, addedAttributes } = linked.bindings;
    const variables = [...mangled.keys()].flatMap(({ declElem }) => (declElem?.kind === 'gvar' ? [declElem] : []));
    for (const [number, variable] of variables.filter(isResource).entries())
      addedAttributes.set(variable, [attribute('group', 0, variable), attribute('binding', number, variable)]);
    return linked;
  },
};
