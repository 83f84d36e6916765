import { execFileSync } from 'node:child_process';

const ROUNDS = 3;

export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly voxels: number;
  readonly peakBytes: number;
  readonly addedBytes: number;
  readonly decodedBytes: number;
  readonly refusal?: string;
}

export const round = (value: number): number => Number(value.toPrecision(3));

/** Runs the commands in turn, each in a fresh process, and keeps the fastest run of each. */
export function measureByTurns(commands: readonly (readonly string[])[]): Cost[] {
  const rounds = Array.from({ length: ROUNDS }, () =>
    commands.map(([program, ...args]) => JSON.parse(execFileSync(program, args, { encoding: 'utf8' })) as Cost),
  );
  return commands.map((_, i) => rounds.map((costs) => costs[i]).reduce((a, b) => (b.seconds < a.seconds ? b : a)));
}
