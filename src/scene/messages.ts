// Turns the schema's complaints into one line that names the field, the value and what is allowed.
import * as z from 'zod';
import { quote } from '../base/errors.ts';
import { suggestion } from '../base/suggest.ts';
import { bare, keysAt, schemaAt, valueAt, type Path } from './lookup.ts';

function fieldName(path: Path): string {
  const name = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return name.slice(1) || 'the scene';
}

function show(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return quote(value, 60);
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function describeNumber({ def, minValue, maxValue, isInt }: z.ZodNumber): string {
  const excludes = (name: string) =>
    def.checks?.some(({ _zod: { def } }) => def.check === name && 'inclusive' in def && !def.inclusive);
  const bounds = [
    minValue !== null && minValue > -1e15 && `${excludes('greater_than') ? 'above' : 'at least'} ${minValue}`,
    maxValue !== null && maxValue < 1e15 && `${excludes('less_than') ? 'below' : 'at most'} ${maxValue}`,
  ].filter(Boolean);
  return `a ${isInt ? 'whole ' : ''}number ${bounds.join(' and ')}`.trim();
}

function describe(wrapped: z.core.$ZodType | undefined): string {
  const schema = wrapped && bare(wrapped);
  if (schema instanceof z.ZodNumber) return describeNumber(schema);
  if (schema instanceof z.ZodEnum) return `one of ${schema.options.map(show).join(', ')}`;
  if (schema instanceof z.ZodLiteral) return show(schema.value);
  if (schema instanceof z.ZodTuple) return `a list of ${schema.def.items.length} numbers`;
  if (schema instanceof z.ZodArray)
    return bare(schema.element) instanceof z.ZodEnum ? `a list in which each is ${describe(schema.element)}` : 'a list';
  if (schema instanceof z.ZodBoolean) return 'true or false';
  if (schema instanceof z.ZodString) return 'text';
  if (schema instanceof z.ZodUnion) return [...new Set(schema.options.map(describe))].join(', or ');
  return 'an object';
}

/** The words that would have been accepted, where the field takes words. */
function wordsAllowed(issue: z.core.$ZodIssue, input: unknown): string[] {
  if (issue.code === 'invalid_value') return issue.values.filter((value) => typeof value === 'string');
  if (issue.code !== 'invalid_union' || issue.path.at(-1) !== 'type') return [];
  const parent = schemaAt(input, issue.path.slice(0, -1));
  return [...((parent && bare(parent)._zod.propValues?.type) ?? [])].filter((value) => typeof value === 'string');
}

function requirement(issue: z.core.$ZodIssue, input: unknown, words: string[]): string {
  if (issue.code === 'custom') return issue.message;
  if (words.length > 0) return `one of ${words.map(show).join(', ')}`;
  const schema = schemaAt(input, issue.path);
  const isTuple = schema && bare(schema) instanceof z.ZodTuple;
  if (issue.code === 'too_big' && !isTuple) {
    if (issue.origin === 'array') return `a list of at most ${issue.maximum}`;
    if (Number(issue.maximum) >= 1e15) return `at most ${Number(issue.maximum).toExponential(0)}`;
  }
  if (issue.code === 'too_small' && !isTuple) {
    if (issue.origin === 'array') return `a list of at least ${issue.minimum}`;
    if (issue.origin === 'string') return 'text that is not empty';
    if (Number(issue.minimum) <= -1e15) return `at least ${Number(issue.minimum).toExponential(0)}`;
  }
  return describe(schema);
}

export function explainIssue(issue: z.core.$ZodIssue, input: unknown): string {
  const name = fieldName(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const keys = keysAt(input, issue.path);
    const hint = suggestion(issue.keys[0], keys) || `; its keys are ${keys.join(', ')}`;
    return `${name} has an unknown key ${quote(issue.keys[0], 60)}${hint}`;
  }
  const value = valueAt(input, issue.path);
  const words = wordsAllowed(issue, input);
  const hint = typeof value === 'string' ? suggestion(value, words) : '';
  return `${name} is ${show(value)}, but must be ${requirement(issue, input, words)}${hint}`;
}
