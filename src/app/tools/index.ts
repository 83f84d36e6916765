// The scientific tools. Each is fetched when it is first opened.
import { familyOf } from '../../scene/render-settings.ts';
import type { IconName } from '../icons.ts';
import type { ToolContext } from '../tool-context.ts';
import { mountColourBars } from './colour-bar.ts';
import { mountOrientation } from './orientation.ts';
import { SectionLink } from './section-link.ts';
import { selectedVolumeOf, watch } from './selected-volume.ts';
import './tools.css';
import './legends.css';
import { reporting } from './widgets.ts';

type SectionFiller = (section: HTMLDetailsElement, body: HTMLElement) => Promise<void>;

/** Fills the side column until the result is called. */
type SideViewOpener = (close: () => void) => Promise<() => void>;

function addSection(context: ToolContext, title: string, open: boolean, applies: () => boolean, fill: SectionFiller) {
  const { section, body } = context.section(title, { open });
  let filled = false;
  const update = reporting(context, async () => {
    section.hidden = !applies();
    if (filled || section.hidden || !section.open) return;
    filled = true;
    await fill(section, body);
  });
  section.addEventListener('toggle', update);
  watch(context, update);
}

/** Returns a function that adds a side view, and in turn returns one that opens it. One is open at a time. */
function sideViews(context: ToolContext) {
  let current: { button: HTMLButtonElement; leave?: () => void } | undefined;
  const close = () => {
    current?.leave?.();
    if (current) current.button.ariaPressed = 'false';
    current = undefined;
  };
  return (icon: IconName, label: string, key: string, applies: () => boolean, open: SideViewOpener) => {
    const toggle = reporting(context, async () => {
      const wasOpen = current?.button === button;
      if (!applies()) return;
      close();
      if (wasOpen) return;
      const visit = { button, leave: undefined as (() => void) | undefined };
      current = visit;
      button.ariaPressed = 'true';
      visit.leave = await open(close);
      if (current !== visit) visit.leave();
    });
    const button = context.toolbarButton(icon, label, toggle);
    button.ariaPressed = 'false';
    context.shortcut(key, label, toggle);
    watch(context, () => {
      button.hidden = !applies();
      if (button.hidden && current?.button === button) close();
    });
    return () => void (current?.button === button || toggle());
  };
}

/** Measurements are on the picture whether or not their section is open. */
function showMeasurements(context: ToolContext, link: SectionLink): void {
  let isMounted = false;
  const mount = reporting(context, async () => {
    if (isMounted || !(context.loaded.scene.measurements?.length || link.tool?.placed)) return;
    isMounted = true;
    (await import('./measure/in-picture.ts')).mountMeasurements(context, link);
  });
  link.subscribe(mount);
  watch(context, mount);
}

export function mountTools(context: ToolContext): void {
  const link = new SectionLink();
  const hasVolume = () => selectedVolumeOf(context) !== undefined;
  const visualizing = () => hasVolume() && familyOf(context.loaded.scene.render.mode) === 'visualization';
  const classified = () => visualizing() || selectedVolumeOf(context)?.entry.medium.from === 'transfer-function';
  const segmentable = () => classified() || Boolean(selectedVolumeOf(context)?.labels);
  const measurable = () => segmentable() || (hasVolume() && Boolean(context.loaded.scene.measurements?.length));

  addSection(context, 'Transfer function', true, classified, async (...parts) =>
    (await import('./transfer/editor.ts')).mountTransferEditor(context, ...parts),
  );
  addSection(context, 'Views and clipping', false, hasVolume, async (...parts) =>
    (await import('./clip/panel.ts')).mountClipPanel(context, ...parts),
  );
  addSection(context, 'Segmentation', false, segmentable, async (...parts) =>
    (await import('./labels/panel.ts')).mountLabelPanel(context, link, ...parts),
  );
  addSection(context, 'Measurements', false, measurable, async (...parts) =>
    (await import('./measure/panel.ts')).mountMeasurePanel(context, link, ...parts),
  );
  const addSideView = sideViews(context);
  link.openSections = addSideView('sections', 'Section views', 'v', segmentable, async (close) =>
    (await import('./sections/section-views.ts')).openSections(context, link, close),
  );
  addSideView('gallery', 'Design gallery', 'b', visualizing, async (close) =>
    (await import('./gallery/design-gallery.ts')).openGallery(context, close),
  );
  showMeasurements(context, link);
  mountOrientation(context);
  mountColourBars(context);
}

export async function openPreset(context: ToolContext, file: File): Promise<void> {
  await (await import('./transfer/files.ts')).openTransferFile(context, file);
}
