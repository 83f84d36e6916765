// The batch scripts. Every word that came from the user is quoted.
import { basename } from 'node:path';
import { checkpointPath } from '../checkpoint.ts';
import { hiddenBeside } from '../records.ts';
import { optionWord, type SbatchOptions } from './options.ts';

/** Slurm looks at time limits twice a minute, so the signal comes between 30 and 60 seconds before the end. */
const WARNING_SECONDS = 30;

/** One picture, or one part of one. */
export interface Task {
  readonly frame?: number;
  readonly part?: number;
  readonly file: string;
  /** Tells this version of the picture from others. */
  readonly request: string;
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
}

const word = (text: string): string => (/^[\w+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** So that a path is not taken for a flag. */
const pathWord = (path: string): string => word(path.startsWith('-') ? `./${path}` : path);

const partStem = (output: string): string => hiddenBeside(output, `${basename(output)}.part`);

export const partPath = (output: string, part: number): string => `${partStem(output)}${part}.exr`;

const directive = ([name, value]: readonly [string, string | undefined]): string =>
  `#SBATCH ${optionWord([name, value && /[\s'#]/.test(value) ? `"${value}"` : value])}`;

function script(
  { folder }: Submission,
  defaults: Readonly<Record<string, string | undefined>>,
  options: SbatchOptions,
  body: readonly string[],
): string {
  // A log is added to, since a requeued task or the merge may come to the same file.
  const all = new Map([...Object.entries({ ...defaults, 'open-mode': 'append' }), ...options]);
  return ['#!/bin/bash', ...[...all].map(directive), `cd -- ${word(folder)} || exit 1`, ...body, ''].join('\n');
}

/** A requeue ends the task with SIGTERM, on which it saves its checkpoint. */
const supervised = (command: string): string[] => [
  'saved() { head -n 1 -- "$checkpoint" 2>/dev/null; }',
  'before=$(saved) ending=',
  '# Only once this run has saved new samples, or a task that cannot finish in time would start again for ever.',
  'requeue() {',
  '  while kill -0 $task 2>/dev/null; do',
  '    now=$(saved)',
  '    if [[ ! $ending && $now && $now != "$before" ]]; then',
  '      echo "the time limit is near: requeueing" >&2',
  '      scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"',
  '      return',
  '    fi',
  '    sleep 1',
  '  done',
  '}',
  'trap requeue USR1',
  "trap 'ending=1; kill $task 2>/dev/null' TERM",
  `${command} &`,
  'task=$!',
  '# A signal ends a wait early.',
  'while kill -0 $task 2>/dev/null; do wait $task; done',
  'wait $task',
];

export function renderScript(submission: Submission, tasks: readonly Task[], options: SbatchOptions): string {
  const { command, input, renderArguments, output, parts } = submission;
  const pick = (name: string, valueOf: (task: Task) => unknown) => [
    `${name}s=(${tasks.map(valueOf).join(' ')})`,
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
  const requeues = options.has('no-requeue') ? {} : { requeue: undefined, signal: `B:USR1@${WARNING_SECONDS}` };
  return script(submission, { 'job-name': 'tyndall', ...requeues }, options, [
    ...(animated ? pick('frame', ({ frame }) => frame) : []),
    ...(parts ? pick('part', ({ part }) => part) : []),
    ...pick('checkpoint', ({ file }) => pathWord(checkpointPath(file))),
    '# Else llvmpipe may start a thread for each CPU of the node.',
    '[[ $SLURM_CPUS_ON_NODE ]] && export LP_NUM_THREADS=${LP_NUM_THREADS:-$SLURM_CPUS_ON_NODE}',
    ...supervised(words.join(' ')),
  ]);
}

/** Runs however the tasks have ended, and merges every picture whose parts are all there. */
export function mergeScript(submission: Submission, pictures: readonly Task[], options: SbatchOptions): string {
  const { command, parts = 1 } = submission;
  return script(submission, { 'job-name': 'tyndall-merge' }, options, [
    'status=0',
    'merge() {',
    `  ${command.map(word).join(' ')} merge "$2"{1..${parts}}.exr --remove-parts --output "$1" --request "$3" || status=1`,
    '}',
    ...pictures.map(({ file, request }) => `merge ${pathWord(file)} ${pathWord(partStem(file))} ${request}`),
    'exit $status',
  ]);
}
