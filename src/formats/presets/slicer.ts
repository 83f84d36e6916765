// 3D Slicer's volume properties: the text form (.vp), and the JSON that replaces it (.vp.json).
import { InputError } from '../../base/errors.ts';
import { parseNumbers } from '../text-header.ts';
import { throughRgb } from './colour-spaces.ts';
import { colourRows, opacityRows, type CurveNode } from './curves.ts';
import { checkedNumbers, fieldOf, nodesOf, type ImportedPreset, type Shading } from './preset.ts';

const SETTINGS = ['interpolation', 'shading', 'diffuse', 'ambient', 'specular', 'specular power'];
const CURVES = ['opacity', 'gradient opacity', 'colour'];

function assemble(name: string, shading: Shading, [opacity, gradient, colour]: CurveNode[][]): ImportedPreset {
  if (colour.length === 0) throw new InputError('its colour function has no points');
  return {
    name,
    absolute: true,
    color: colourRows(colour, throughRgb),
    ...(opacity.length > 0 && { opacity: opacityRows(opacity) }),
    ...(gradient.some(({ y }) => y[0] !== 1) && { gradientOpacity: opacityRows(gradient) }),
    shading,
  };
}

/** A line for each setting, then one for each curve, which starts with the count of its numbers. */
export function slicerTextPreset(text: string, name: string): ImportedPreset {
  const lines = text
    .split('\n')
    .map((line) => line.replace(/(#|\/\/).*/, '').trim())
    .filter(Boolean);
  const names = [...SETTINGS, ...CURVES];
  if (lines.length < names.length)
    throw new InputError(`a Slicer volume property has ${names.length} lines of numbers, and it has ${lines.length}`);
  const numbers = (i: number, count?: number): number[] =>
    checkedNumbers(`the ${names[i]} line`, parseNumbers(`the ${names[i]} line`, lines[i], count));
  const [, shade, diffuse, ambient, specular, specularPower] = SETTINGS.map((_, i) => numbers(i, 1)[0]);
  const curves = CURVES.map((curve, i) => {
    const [count, ...list] = numbers(SETTINGS.length + i);
    if (list.length !== count)
      throw new InputError(`the ${curve} line declares ${count} numbers and has ${list.length}`);
    return nodesOf(`the ${curve} line`, list, curve === 'colour' ? 3 : 1);
  });
  return assemble(name, { enabled: shade !== 0, ambient, diffuse, specular, specularPower }, curves);
}

function jsonCurve(component: unknown, field: string, output: 'y' | 'color'): CurveNode[] {
  const points = fieldOf(fieldOf(component, field), 'points') ?? [];
  if (!Array.isArray(points)) throw new InputError(`the points of ${field} must be a list`);
  const list = points.flatMap((point) =>
    [
      fieldOf(point, 'x'),
      fieldOf(point, output),
      fieldOf(point, 'midpoint') ?? 0.5,
      fieldOf(point, 'sharpness') ?? 0,
    ].flat(),
  );
  return nodesOf(field, list, output === 'y' ? 1 : 3, true);
}

export function slicerJsonPresets(properties: readonly unknown[], fallbackName: string): ImportedPreset[] {
  return properties.map((property) => {
    const [component] = [fieldOf(property, 'components')].flat();
    const defaults = Object.entries({ ambient: 0.1, diffuse: 0.7, specular: 0.2, specularPower: 10 });
    const lighting = defaults.map(([name, value]) => fieldOf(fieldOf(component, 'lighting'), name) ?? value);
    const [ambient, diffuse, specular, specularPower] = checkedNumbers('lighting', lighting);
    const shading = { enabled: Boolean(fieldOf(component, 'shade')), ambient, diffuse, specular, specularPower };
    const [name, unitDistance] = [fieldOf(property, 'name'), fieldOf(component, 'scalarOpacityUnitDistance')];
    const preset = assemble(typeof name === 'string' ? name : fallbackName, shading, [
      jsonCurve(component, 'scalarOpacity', 'y'),
      fieldOf(component, 'disableGradientOpacity') ? [] : jsonCurve(component, 'gradientOpacity', 'y'),
      jsonCurve(component, 'rgbTransferFunction', 'color'),
    ]);
    return typeof unitDistance === 'number' && unitDistance > 0 ? { ...preset, unitDistance } : preset;
  });
}
