// The self-check's report: plain text, for a bug report. It names no user, machine, file or address.
import { version } from '../../../package.json';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Outcome } from './steps.ts';

export type Fact = readonly [label: string, value: string];

export interface StepResult {
  readonly name: string;
  /** Undefined until the step has run. */
  readonly outcome?: Outcome;
}

/** Those that decide what Tyndall can hold and run. */
const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxUniformBufferBindingSize',
  'maxTextureDimension2D',
  'maxTextureDimension3D',
  'maxStorageBuffersPerShaderStage',
  'maxUniformBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupStorageSize',
] as const;

export interface DeviceFacts {
  readonly adapter: readonly Fact[];
  readonly limits: readonly Fact[];
}

export function describeDevice({ name, device }: Gpu, { info, limits, features }: GPUAdapter): DeviceFacts {
  const identity = [info.vendor, info.architecture, info.device, info.description].filter(Boolean);
  return {
    adapter: [
      ['Adapter', info.isFallbackAdapter ? `${name} (fallback)` : name],
      ['Driver', identity.join(', ') || 'not told'],
      ['Features', [...features].sort().join(', ') || 'none'],
    ],
    limits: LIMITS.map((limit) => [limit, `${device.limits[limit]} of ${limits[limit]}`]),
  };
}

export function verdictOf(results: readonly StepResult[]): string {
  const failed = results.filter(({ outcome }) => outcome?.passed === false).length;
  if (failed === 0) return `All ${results.length} checks passed`;
  return results.length === 1 ? 'No check could run' : `${failed} of ${results.length} checks failed`;
}

function table(facts: readonly Fact[]): string {
  const width = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, value]) => `${label.padEnd(width)}  ${value.replace(/\s+/g, ' ').trim()}`).join('\n');
}

export function formatReport(system: readonly Fact[], results: readonly StepResult[], device?: DeviceFacts): string {
  const checks = results.map(({ name, outcome }): Fact => [
    `${outcome?.passed ? 'pass' : 'FAIL'}  ${name}`,
    outcome?.detail ?? '',
  ]);
  const sections = [
    `Tyndall ${version} self-check\n${verdictOf(results)}`,
    table(checks),
    table([...system, ...(device?.adapter ?? [])]),
    device && `Limits: in use, of what the adapter offers\n${table(device.limits)}`,
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
