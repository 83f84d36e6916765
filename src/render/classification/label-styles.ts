import type { Vec3 } from '../../base/vector.ts';
import { extinctionOf } from '../../optics/transfer-function.ts';
import { colourOfLabel, defaultLabel, type Label } from '../../scene/labels.ts';

/** `Label` of wgsl/media/classify_labels.wgsl. */
export interface LabelStyle {
  /** Left out, the transfer function's colour stays. */
  readonly colour?: Vec3;
  readonly extinction: number;
  readonly kept: number;
}

export const UNLABELLED: LabelStyle = { extinction: 0, kept: 1 };

export function labelStyles(values: readonly number[], items: readonly Label[], unitDistance: number): LabelStyle[] {
  const listed = new Map(items.map((item) => [item.value, item]));
  return values.map((value) => {
    if (value === 0 && !listed.has(0)) return UNLABELLED;
    const label = listed.get(value) ?? defaultLabel(value);
    const [colour, opacity] = [colourOfLabel(label), label.visible ? label.opacity : 0];
    return label.style === 'tint'
      ? { colour, extinction: 0, kept: opacity }
      : { colour, extinction: extinctionOf(opacity, unitDistance), kept: 0 };
  });
}

/** A rim is a tint of its label. Around a solid it fades once the solid is less than half opaque. */
export function rimStyles(styles: readonly LabelStyle[], unitDistance: number): LabelStyle[] {
  const half = extinctionOf(0.5, unitDistance);
  return styles.map(({ colour, extinction, kept }) => ({
    colour,
    extinction: 0,
    kept: Math.min(1, kept + extinction / half),
  }));
}
