// The batch scripts. Every word that came from the user is quoted.
import { basename } from 'node:path';
import { InputError, quote } from '../../base/errors.ts';
import { withNumber } from '../../scene/numbering.ts';
import { hiddenBeside } from '../records.ts';

/** One picture, or one part of one. */
export interface Task {
  readonly frame?: number;
  readonly part?: number;
}

export interface Submission {
  /** Where the paths start. */
  readonly folder: string;
  /** The words that start Tyndall. */
  readonly command: readonly string[];
  readonly input: string;
  readonly renderArguments: readonly string[];
  readonly output: string;
  readonly parts?: number;
  /** For sbatch, such as "--partition=gpu". */
  readonly options: readonly string[];
  readonly gpus?: string;
}

const word = (text: string): string => (/^[\w+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** So that a path is not taken for a flag. */
const pathWord = (path: string): string => word(path.startsWith('-') ? `./${path}` : path);

const partStem = (output: string): string => hiddenBeside(output, `${basename(output)}.part`);

export const partPath = (output: string, part: number): string => `${partStem(output)}${part}.exr`;

function directive(option: string): string {
  const [, name, value] = /^(--[a-z-]+)(?:=([^\p{Cc}"\\]+))?$/u.exec(option) ?? [];
  if (!name) throw new InputError(`${quote(option)} is not an option for sbatch, such as --mem=8G`);
  return `#SBATCH ${name}${value === undefined ? '' : `=${/[\s'#]/.test(value) ? `"${value}"` : value}`}`;
}

function script({ folder, options }: Submission, own: readonly string[], body: readonly string[]): string {
  const header = ['#!/bin/bash', ...[...own, ...options].map(directive)];
  return [...header, `cd -- ${word(folder)} || exit 1`, ...body, ''].join('\n');
}

export function renderScript(submission: Submission, tasks: readonly Task[]): string {
  const { command, input, renderArguments, output, parts, gpus } = submission;
  const pick = (name: keyof Task) => [
    `${name}s=(${tasks.map((task) => task[name]).join(' ')})`,
    `${name}=\${${name}s[SLURM_ARRAY_TASK_ID]}`,
  ];
  const animated = tasks[0].frame !== undefined;
  const words = [
    ...[...command.map(word), 'render', pathWord(input), ...renderArguments.map(word)],
    ...(animated ? ['--frames "$frame"'] : []),
    parts
      ? `--part "$part/${parts}" --output ${pathWord(partStem(output))}"$part.exr"`
      : `--output ${pathWord(output)}`,
  ];
  return script(
    submission,
    ['--job-name=tyndall', `--array=0-${tasks.length - 1}`, ...(gpus ? [`--gpus=${gpus}`] : [])],
    [...(animated ? pick('frame') : []), ...(parts ? pick('part') : []), `exec ${words.join(' ')}`],
  );
}

/** Runs however the tasks have ended, and merges every picture whose parts are all there. */
export function mergeScript(submission: Submission, frames: readonly (number | undefined)[]): string {
  const { command, output, parts = 1 } = submission;
  const outputs = frames.map((frame) => (frame === undefined ? output : withNumber(output, frame)));
  return script(
    submission,
    ['--job-name=tyndall-merge'],
    [
      'status=0',
      'merge() {',
      '  # An earlier merge may have taken the parts.',
      '  [[ -e $1 && ! -e ${2}1.exr ]] && return',
      `  ${command.map(word).join(' ')} merge "$2"{1..${parts}}.exr --remove-parts --output "$1" || status=1`,
      '}',
      ...outputs.map((each) => `merge ${pathWord(each)} ${pathWord(partStem(each))}`),
      'exit $status',
    ],
  );
}
