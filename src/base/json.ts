import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, quote } from './errors.ts';

const DEEPEST = 200;

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidNumberFormat: 'a number is malformed',
  UnexpectedEndOfNumber: 'a number is malformed',
  PropertyNameExpected: 'expected a name in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected a closing }',
  CloseBracketExpected: 'expected a closing ]',
  EndOfFileExpected: 'expected the end of the text',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a string is not closed',
  InvalidEscapeCharacter: 'a backslash in a string must be doubled',
  InvalidUnicode: 'a backslash in a string must be doubled',
  InvalidCharacter: 'a string holds a control character',
};

/** Text pasted from a page or a word processor has spaces that JSON does not know. */
const withPlainSpaces = (text: string): string =>
  text.replace(/"(?:[^"\\\n]|\\.)*"?|[^\S\n\r]|\u200b/g, (match) => (match.startsWith('"') ? match : ' '));

/** Parses JSON with comments and trailing commas. A fault is an InputError that gives the line and column. */
export function parseJson(text: string): unknown {
  const source = /[^\S \t\n\r]|\u200b/.test(text) ? withPlainSpaces(text) : text;
  if (!source.trim()) throw new InputError('it is empty');

  const top: unknown[] = [];
  const open: object[] = [top];
  let key = '';
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    // Defined, not assigned, so that "__proto__" is a name like any other.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: object): void => {
    add(value);
    if (open.push(value) > DEEPEST) throw new InputError(`it is nested more than ${DEEPEST} levels deep`);
  };
  visit(
    source,
    {
      onObjectBegin: () => begin({}),
      onArrayBegin: () => begin([]),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name) => void (key = name),
      onLiteralValue: add,
      onError(code, offset, length, line, column) {
        const found = source.slice(offset, offset + length);
        const hint = /^['‘’“”„]/.test(found) ? '; JSON needs straight double quotes' : '';
        const cause = CAUSES[printParseErrorCode(code)] ?? `unexpected ${quote(found, 40)}${hint}`;
        throw new InputError(`line ${line + 1}, column ${column + 1}: ${cause}`);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}
