// Tells the Windows code page of text that is not Unicode. Statistical detectors need sentences, and a preset has only
// its name, so each reading is costed by rules of spelling. A cost is roughly −ln of a character's probability.
import { decodeText, wideEncodingOf } from '../../base/text.ts';

type Cost = (character: string, before: string, after: string) => number;

const [ASCII, UNLIKELY] = [3, 15];
const SYMBOLS = 'µ°²³×±·«»€®™–—‘’“”„…№\u00a0';

const isLetter = (character: string): boolean => /\p{L}/u.test(character);
const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const isUpper = (character: string): boolean => character !== character.toLowerCase();
const isLower = (character: string): boolean => character !== character.toUpperCase();

const symbolCost: Cost = (character, before, after) =>
  SYMBOLS.includes(character) && !(isLetter(before) && isLetter(after) && !'’–—\u00a0'.includes(character))
    ? 7
    : UNLIKELY;

const caseCost = (character: string, before: string): number => (isUpper(character) ? (isLower(before) ? 8 : 1) : 0);

/** A language that adds `accented` to the Latin alphabet. */
const latin =
  (accented: string): Cost =>
  (character, before, after) => {
    if (!isLetter(character) || character === 'µ') return symbolCost(character, before, after);
    const run = before > '\x7f' ? 2 : 0;
    return (accented.includes(character.toLowerCase()[0]) ? 4.5 : 9) + run + caseCost(character, before);
  };

/** A script of its own, whose letters are given from the most frequent down. */
const alphabet =
  (letters: string): Cost =>
  (character, before, after) => {
    const rank = letters.indexOf(character.toLowerCase());
    if (rank < 0) return symbolCost(character, before, after);
    const mixed = isAsciiLetter(before) || isAsciiLetter(after) ? 7 : 0;
    return 2.2 + rank / 9 + mixed + caseCost(character, before) + (isLetter(before) ? 0 : 2);
  };

const besideLatin = (before: string, after: string): number => (/[a-z]/.test(before + after) ? 5 : 0);

/** Each standard puts its common ideographs in one range of first bytes. */
function ideographs(page: string, firstLead: number, lastLead: number, firstTrail: number): Cost {
  let common: Set<string> | undefined;
  const pairs = (lead: number): number[] =>
    Array.from({ length: 255 - firstTrail }, (_, i) => [lead, firstTrail + i, 32]).flat();
  return (character, before, after) => {
    const leads = (): number[] => Array.from({ length: lastLead - firstLead + 1 }, (_, i) => firstLead + i);
    common ??= new Set(new TextDecoder(page).decode(Uint8Array.from(leads().flatMap(pairs))).match(/\p{sc=Han}/gu));
    const isKana = page === 'shift_jis' && /[\u3041-\u30fc]/.test(character);
    const own = isKana ? 5 : common.has(character) || /[\u3000-\u3011\uff01-\uff20]/.test(character) ? 7.5 : UNLIKELY;
    // Chinese and Japanese put no spaces between words.
    return own + besideLatin(before, after) + (before === '\0' ? UNLIKELY : 0);
  };
}

/** A syllable is a consonant, a vowel and perhaps another consonant, of which some are far more frequent. */
const hangul: Cost = (character, before, after) => {
  if (!/[가-힣]/.test(character)) return UNLIKELY;
  const rare = [...character.normalize('NFD')].filter(
    (jamo) => !'ᄀᄂᄃᄅᄆᄇᄉᄋᄌᄎᄐᄑ하ᅢᅥᅦᅧᅩᅮᅳᅵᆨᆫᆯᆷᆼ'.includes(jamo),
  );
  return 6.5 + 2 * Math.min(rare.length, 2) + besideLatin(before, after);
};

const WESTERN = ['äöüß', 'àâæçéèêëîïôœùûü', 'áéíñóúü', 'áàâãçéêíóôõú', 'àèéìòù', 'åäöæøé'].map(latin);

/** With the cost of supposing it, and a cost for each of its languages. */
const PAGES: readonly [page: string, prior: number, languages: readonly Cost[]][] = [
  ['windows-1252', 0, WESTERN],
  ['windows-1250', 2, ['ąćęłńóśźż', 'áčďéěíňóřšťúůýžľĺôä', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž'].map(latin)],
  ['windows-1254', 2, [latin('çğıiöşüâ')]],
  ['windows-1251', 2, [alphabet('оеаинтсрвлкмдпуяыьгзбчйіхжшюцщэфєїёъґ')]],
  ['windows-1253', 4, [alphabet('αοτιενσρπκςμυηλάέίόήύγδωώθχφβξζψϊΐϋ')]],
  ['windows-1255', 5, [alphabet('יוהלמארתבשנעםדקחפכסגןצטזךףץ')]],
  ['windows-1256', 5, [alphabet('اليمونرتبةعدسفهكقأحجشطصىخإضزثذغئظءآؤپچگک')]],
  ['shift_jis', 2, [ideographs('shift_jis', 0x88, 0x98, 0x40)]],
  ['gbk', 2, [ideographs('gbk', 0xb0, 0xd7, 0xa1)]],
  ['big5', 3, [ideographs('big5', 0xa4, 0xc6, 0x40)]],
  ['euc-kr', 3, [hangul]],
];

/** A short name may read well in two code pages. Then it is likely in the one of the user's own language. */
const LOCALES: Partial<Record<string, RegExp>> = {
  'windows-1252': /^(de|fr|es|pt|it|nl|da|nb|no|sv|fi|is|ca)\b/,
  'windows-1250': /^(pl|cs|sk|hu|ro|hr|sl|bs)\b/,
  'windows-1254': /^tr\b/,
  'windows-1251': /^(ru|uk|bg|be|sr|mk)\b/,
  'windows-1253': /^el\b/,
  'windows-1255': /^he\b/,
  'windows-1256': /^(ar|fa)\b/,
  shift_jis: /^ja\b/,
  gbk: /^zh(?!-(TW|HK|MO|Hant))/,
  big5: /^zh-(TW|HK|MO|Hant)/,
  'euc-kr': /^ko\b/,
};
const LOCAL_ADVANTAGE = 10;

/** Enough to tell by. */
const SAMPLE_BYTES = 2 ** 12;

function costOf(text: string, cost: Cost): number {
  // A space between two words that are not Latin is marked, for the scripts that have none.
  const characters = [...text.replace(/(?<=[^\0-\x7f]) (?=[^\0-\x7f])/g, '\0')];
  return characters.reduce(
    (sum, character, i) =>
      sum + (character <= '\x7f' ? ASCII : cost(character, characters[i - 1] ?? '', characters[i + 1] ?? '')),
    0,
  );
}

/** The stretches around the bytes that are not ASCII. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const kept: number[] = [];
  for (let at = 0; at < bytes.length && kept.length < SAMPLE_BYTES; at++)
    if (bytes[at + 1] > 127 || bytes[at] > 127 || bytes[at - 1] > 127 || bytes[at - 2] > 127) kept.push(bytes[at]);
  return Uint8Array.from(kept);
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** UTF-8 that an editor has put a few bytes of Windows-1252 into. */
const decodeMixed = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join('')
    .replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]/g, (run) =>
      decodeText(Uint8Array.from(run, (byte) => byte.charCodeAt(0))),
    );

/** `codePage` is given if the text is not Unicode, and so a guess. */
export function decodeAnyCodePage(
  bytes: Uint8Array,
  locale = new Intl.DateTimeFormat().resolvedOptions().locale,
): { text: string; codePage?: string } {
  if (wideEncodingOf(bytes) || decodeUtf8(bytes) !== undefined) return { text: decodeText(bytes) };
  const sample = sampleOf(bytes);
  const readings = PAGES.map(([page, prior, languages]) => {
    // Streaming keeps some versions of Node from taking Windows-1252 for Latin-1.
    const decode = (some: Uint8Array): string => new TextDecoder(page).decode(some, { stream: true });
    return { page, prior: prior - (LOCALES[page]?.test(locale) ? LOCAL_ADVANTAGE : 0), languages, decode };
  });
  readings.push({ page: 'UTF-8 and windows-1252', prior: 1, languages: WESTERN, decode: decodeMixed });
  const costs = readings.map(
    ({ prior, languages, decode }) => prior + Math.min(...languages.map((cost) => costOf(decode(sample), cost))),
  );
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const { page, decode } = readings[marked ? readings.length - 1 : costs.indexOf(Math.min(...costs))];
  return { text: decodeText(new TextEncoder().encode(decode(bytes))), codePage: page };
}
