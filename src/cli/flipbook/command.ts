import type { Command } from 'commander';
import { optionOf, RENDER_FLAGS, type Flags } from '../flags.ts';

/** An atlas is always transparent, and has neither layers nor a crop region. */
const WITHOUT_MEANING = /^--(size|transparent|layers|crop|color-space|figure|length-unit)\b/;

export function addFlipbookCommand(program: Command): void {
  const command = program
    .command('flipbook')
    .description('render the frames of a sequence into one atlas, for a game engine')
    .argument('<input>', 'numbered files such as smoke_####.vdb, or a scene in which something moves')
    .requiredOption('-o, --output <file>', '.png or .exr')
    .option('--six-way', "write Unity's two lightmaps, as NAME_positive and NAME_negative")
    .option('--layout <CxR>', 'columns and rows, such as 8x8; frames are left out evenly to fit')
    .option('--size <WxH>', 'of each frame, in pixels', '256x256')
    .option('--frames <list>', 'such as 1-64, or 1-127x2')
    .option('--turntable [frames]', 'circle the volume once in this many frames')
    .option('-q, --quiet', 'print only errors')
    .optionsGroup('Scene:')
    .action(async (input: string, flags: Flags) => (await import('./flipbook.ts')).flipbook(input, flags));
  for (const flag of RENDER_FLAGS) if (!WITHOUT_MEANING.test(flag.usage)) command.addOption(optionOf(flag));
}
