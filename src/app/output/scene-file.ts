import type { Scene } from '../../scene/scene.ts';

/** JSON with each list of numbers on one line. */
export function sceneText(scene: Scene): string {
  const numbers = /\[\n[-+\d.e,\s]+\]/g;
  return `${JSON.stringify(scene, null, 2).replace(numbers, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))}\n`;
}
