// The outline of a VTK XML file. No XML parser will do: raw bytes may follow <AppendedData>, and the text inside an
// element can be longer than a string.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { hasMagic } from '../bytes.ts';
import { checkLimit } from '../limits.ts';

/** Names of elements and attributes are in lower case. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  /** The longest run of text directly inside. For <AppendedData>, all that follows it. */
  content: Uint8Array;
}

const [OPEN, CLOSE, QUOTE, APOSTROPHE] = new TextEncoder().encode('<>"\'');
const ENTITIES: Partial<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

const unescape = (text: string): string =>
  text.replace(/&(?:(lt|gt|amp|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi, (match, name?: string, code?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name ?? ''] ?? match),
  );

export function parseAttributes(tag: string): Map<string, string> {
  const pairs = tag.matchAll(/(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g);
  return new Map([...pairs].map(([, name, double, single]) => [name.toLowerCase(), unescape(double ?? single)]));
}

function endOfTag(bytes: Uint8Array, start: number): number {
  const comment = hasMagic(bytes, '<!--', start);
  for (let at = start, quote = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === CLOSE && !quote && (!comment || hasMagic(bytes, '--', at - 2))) return at + 1;
    if (quote ? byte === quote : !comment && (byte === QUOTE || byte === APOSTROPHE)) quote = quote ? 0 : byte;
    checkLimit('headerBytes', at - start);
  }
  throw new InputError('it is cut off inside an XML tag');
}

export function parseXmlOutline(bytes: Uint8Array): XmlElement {
  const top: XmlElement = { name: '', attributes: new Map(), children: [], content: new Uint8Array() };
  const open = [top];
  for (let at = 0, markup = 0; at === 0 || open.length > 1 || top.children.length === 0;) {
    const parent = open[open.length - 1];
    const start = bytes.indexOf(OPEN, at);
    if (start < 0) throw new InputError('it is cut off: its XML does not end');
    const text = bytes.subarray(at, start);
    if (text.length > parent.content.length && text.some((byte) => byte > 32)) parent.content = text;
    at = endOfTag(bytes, start);
    checkLimit('headerBytes', (markup += at - start + 64));
    const tag = decodeText(bytes.subarray(start, at));
    const [, closing, spelt] = /^<\s*(\/?)\s*([\w:.-]*)/.exec(tag) ?? [];
    const name = spelt.toLowerCase();
    if (!name) continue;
    if (closing) {
      if (open.pop()?.name !== name) throw new InputError(`its XML closes <${spelt.slice(0, 40)}> out of turn`);
      continue;
    }
    const element: XmlElement = { name, attributes: parseAttributes(tag), children: [], content: new Uint8Array() };
    parent.children.push(element);
    if (name === 'appendeddata') {
      element.content = bytes.subarray(at);
      break;
    }
    if (!tag.endsWith('/>')) open.push(element);
  }
  return top.children[0];
}

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => child.name === name.toLowerCase()) ?? [];

export const attributeOf = (element: XmlElement, name: string): string | undefined =>
  element.attributes.get(name.toLowerCase())?.trim();
