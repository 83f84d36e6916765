// submit against stand-ins that record what they are given. .ci/slurm tries it against a real Slurm.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { clusterOptionsOf } from '../../src/cli/slurm/options.ts';
import { folderWith } from './command.ts';
import { ball, largestDifference, sceneOf } from './scenes.ts';

/** The queue is a file. With TEST_LIMIT it holds that many, and loses its first at every other look. */
const STAND_INS = {
  sbatch: `n=$(($(ls jobs | wc -l) + 1)); last=$(echo "$*" | sed -n 's/.*--array=0-\\([0-9]*\\).*/\\1/p')
    if [ $(($(wc -l < queue) + \${last:-0} + 1)) -gt "\${TEST_LIMIT:-99}" ]; then
      echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1
    fi
    { cat; echo "# given: $* $(env | grep ^SBATCH_ | xargs)"; } > jobs/$n
    if [ "$last" ]; then seq -f "\${n}_%g" 0 "$last"; else echo $n; fi >> queue
    case "$*" in *--clusters=*) echo "$n;east" ;; *) echo $n ;; esac`,
  squeue: `echo "$* $(env | grep ^SQUEUE_)" >> asked; cat queue
    if [ "$TEST_LIMIT" ] && [ $(($(wc -l < asked) % 2)) = 0 ]; then tail -n +2 queue > rest; mv rest queue; fi`,
  scontrol: 'echo "$*" >> controlled; echo "MaxArraySize = 4"',
  sinfo: 'printf "big* 64\\nsmall 2\\n"',
};

const FRAMES = Object.fromEntries([1, 2, 3, 4, 5, 6].map((frame) => [`b_${frame}.nrrd`, ball({ density: frame / 6 })]));

function cluster() {
  const folder = folderWith({ ...FRAMES, 'scene.json': sceneOf('b_#.nrrd'), queue: '', 'jobs/.keep': '' });
  for (const [name, text] of Object.entries(STAND_INS))
    folder.write(`bin/${name}`, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  const PATH = folder.path('bin') + delimiter + process.env.PATH;
  const text = (name) => folder.read(name).toString();
  const shell = (job, index = 0) => {
    const env = { ...process.env, PATH, SLURM_ARRAY_JOB_ID: `${job}`, SLURM_ARRAY_TASK_ID: `${index}` };
    return ['bash', [`jobs/${job}`], { cwd: folder.path('.'), env, encoding: 'utf8' }];
  };
  return {
    ...{ ...folder, text, shell },
    submit: (words, env = {}) =>
      folder.run(['submit', '-o', 'out/f_#.pfm', ...(words.split?.(' ') ?? words)], { env: { PATH, ...env } }),
    given: (job) => text(`jobs/${job}`).match(/^# given: (.*)/m)[1],
    runJob: (job, index?) => spawnSync(...shell(job, index)),
  };
}

test('options for sbatch are read in all its spellings, and those that submit cannot pass on are refused', () => {
  const of = (...sbatch) => clusterOptionsOf({ sbatch });
  expect(
    Object.fromEntries(of('-c8', '-C a100', '--mem 8G', '--depend=afterok:7', '--cluster=east', '-H').task),
  ).toEqual({
    ...{ 'cpus-per-task': '8', constraint: 'a100', mem: '8G' },
    ...{ dependency: 'afterok:7', clusters: 'east', hold: undefined },
  });
  expect(of('--array=0-99%4')).toEqual({ task: new Map(), merge: new Map(), maxRunning: 4 });
  expect(() => of('-a1-9')).toThrow(/--frames.*--max-running/);
  expect(() => of('-W')).toThrow('cannot be --wait');
  expect(() => of('--mem=8G --qos=low')).toThrow('takes one option');
  for (const bad of ['mem=8G', '-Z', '--comment=a\nrm']) expect(() => of(bad)).toThrow('must be one option');
});

describe.runIf(process.platform !== 'win32')('submit', () => {
  test("keeps the tasks' options from the merge, and honours logs, dependencies, clusters and a throttle", async () => {
    const { submit, given, text } = cluster();
    const options = ['--gres=gpu:1', '--mem-per-gpu=9G', '-o/logs/%j', '-dafterok:77', '-Meast,west', '--qos=low'];
    const words = `scene.json --frames 1-3 --parts 2 -p small --max-running 2 --no-wait --merge-sbatch=-pbig`;
    const env = { SBATCH_GRES: 'gpu:2', SBATCH_ARRAY_INX: '5', SBATCH_WCKEY: 'k', SQUEUE_STATES: 'R' };
    expect((await submit([...words.split(' '), ...options.map((each) => `--sbatch=${each}`)], env)).status).toBe(0);
    expect(given(1)).toMatch(
      /--clusters=east,west --array=0-3%2 .*--gres=gpu:1 .*--dependency=afterok:77 .*--cpus-per-task=2 /,
    );
    expect(given(1)).not.toContain('ARRAY_INX');
    expect(given(2)).toMatch(/--clusters=east --array=0-1%2 .*--dependency=afterok:77,afterany:1 /);
    expect(given(3)).toBe(
      '--parsable --clusters=east --partition=big --output=/logs/%j --qos=low --dependency=afterany:1:2 SBATCH_WCKEY=k',
    );
    expect(text('jobs/3')).not.toMatch(/#SBATCH.*(gpu|array|cpus)/);
    expect(given(1).match(/--output=\S+/g)).toEqual(['--output=/logs/%j']);

    expect((await submit(words, env)).stderr).toMatch(/0 tasks to submit, 6 in the queue\n$/);
    expect(text('asked')).toMatch(/^--clusters=east .*--user=\d+ $/m);
    expect((await submit(`${words} --samples 11`)).said).toMatch(
      /another version of this scene.*scancel --clusters=east 1 2 3/,
    );
  });

  test("stays within the cluster's limit on queued jobs", async () => {
    const { submit, given } = cluster();
    const words = 'scene.json --frames 1-2 --parts 2';
    expect((await submit(words, { TEST_LIMIT: '0' })).said).toMatch(/sbatch failed: AssocMaxSubmitJobLimit/);
    const { status, said } = await submit(`${words} --no-wait`, { TEST_LIMIT: '3' });
    expect([status, said]).toEqual([1, expect.stringContaining('leaves no room for 1 task; submit again')]);
    expect(given(1)).toMatch(/--array=0-1 --cpus-per-task=4/);

    const waiting = cluster();
    const env = { PATH: waiting.path('bin') + delimiter + process.env.PATH, TEST_LIMIT: '3' };
    const { child, until, ended } = waiting.start(`submit -o out/f_#.pfm ${words}`, { env });
    await until('jobs/4');
    child.kill();
    await ended;
    expect([1, 2, 3].map((job) => waiting.text(`jobs/${job}`).match(/^parts=(.*)/m)[1])).toEqual([
      '(1 2)',
      '(1)',
      '(2)',
    ]);
  });

  test('a task renders the scene as it was submitted, and reads its own frame alone', async () => {
    const { submit, succeed, runJob, write, path, picture } = cluster();
    const { camera, lights, ...open } = sceneOf('b_#.nrrd');
    write('scene.json', open);
    const flags = [
      '--frames=2',
      '--set',
      'lights[0].direction=[1, 2, 3]',
      '--set',
      `title=it's "$(touch run)"\n\`touch run\``,
    ];
    await succeed(['render', 'scene.json', '-o', 'here/f_#.pfm', ...flags]);
    await submit(['scene.json', '--no-wait', ...flags]);
    write('scene.json', '{ "volumes": [');
    for (const frame of [1, 3, 4, 5, 6]) rmSync(path(`b_${frame}.nrrd`));
    expect(runJob(1).status).toBe(0);
    expect(largestDifference(picture('out/f_2.pfm'), picture('here/f_2.pfm'))).toBe(0);
    expect(existsSync(path('run'))).toBe(false);
  });

  test('the merge fails unless the picture that was asked for is there', async () => {
    const { submit, runJob, write, read } = cluster();
    const resubmit = (flags) => (write('queue', ''), submit(`scene.json --frames 1 --parts 2 --no-wait ${flags}`));
    await resubmit('--seed 1');
    expect([runJob(1, 0), runJob(1, 1), runJob(2), runJob(2)].map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    const old = read('out/f_1.pfm');
    await resubmit('--seed 2');
    runJob(3, 1);
    expect(runJob(4)).toMatchObject({ status: 1, stderr: expect.stringContaining('f_1.pfm.part1.exr') });
    runJob(3, 0);
    await resubmit('--seed 3');
    expect(runJob(6)).toMatchObject({ status: 1, stderr: expect.stringContaining('another version of the scene') });
    expect(read('out/f_1.pfm').equals(old)).toBe(true);
  });

  test.for([
    ['0.01', true],
    ['1000', false],
  ])('near its time limit, a task that saves every %s s is requeued: %s', async ([seconds, isRequeued]) => {
    const { submit, shell, text, path } = cluster();
    await submit(`scene.json --frames 3 --samples 16000000 --checkpoint ${seconds} --no-wait`);
    expect(text('jobs/1')).toContain('#SBATCH --signal=B:USR1@');
    const task = spawn(...shell(1));
    await once(task.stderr, 'data');
    task.kill('SIGUSR1');
    if (isRequeued) while (!text('controlled').includes('requeue 1_0')) await sleep(10);
    else await sleep(1200);
    task.kill('SIGTERM');
    expect((await once(task, 'close'))[0]).toBe(143);
    expect(text('controlled').includes('requeue')).toBe(isRequeued);
    expect(readdirSync(path('out'))).not.toContain('f_3.pfm');
  });
});
