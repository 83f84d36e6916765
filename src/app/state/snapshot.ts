// A view written down, for a link or for the next load of the page. Later versions must go on reading these.
import { parseScene } from '../../scene/parse.ts';
import type { SceneDraft } from '../../scene/scene.ts';
import { isRecord } from './edits.ts';
import type { Comparison } from './store.ts';

export interface Snapshot {
  readonly scene: SceneDraft;
  readonly name: string;
  readonly frame?: number;
  /** The address from which the scene's paths start, if it came from one. */
  readonly home?: URL;
  readonly comparison?: Comparison<SceneDraft>;
}

export function readSnapshot(text: string): Snapshot {
  const data: unknown = JSON.parse(text);
  const { scene, name, frame, home, comparison } = isRecord(data) ? data : ({} as Record<string, unknown>);
  return {
    scene: parseScene(scene),
    name: typeof name === 'string' ? name : 'Scene',
    frame: Number.isInteger(frame) ? Number(frame) : undefined,
    home: typeof home === 'string' && /^https?:/.test(home) ? new URL(home) : undefined,
    comparison: isRecord(comparison)
      ? {
          of: String(comparison.of),
          divider: Number(comparison.divider) || 0,
          before: comparison.before ? parseScene(comparison.before) : undefined,
        }
      : undefined,
  };
}
