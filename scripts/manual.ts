// Serves README.md and docs/*.md as pages under manual/, with the files that they link to, and adds them to the build.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Marked, type TokenizerAndRendererExtension } from 'marked';
import { gfmHeadingId } from 'marked-gfm-heading-id';
import temml from 'temml';
import type { Plugin } from 'vite';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.jpg': 'image/jpeg',
  '.png': 'image/png',
  '.webp': 'image/webp',
};

const SHARED = { 'manual.css': 'scripts/manual.css', 'mark.svg': 'src/app/styles/mark.svg' };

/** TeX between dollar signs, as GitHub reads it. Browsers set MathML without a script or a font of ours. */
const maths: TokenizerAndRendererExtension = {
  name: 'maths',
  level: 'inline',
  start: (text) => text.indexOf('$'),
  tokenizer(text) {
    const [raw, display, inline] = /^\$\$([^$]+)\$\$|^\$(?!\s)([^$`]+)(?<!\s)\$(?!\w)/.exec(text) ?? [];
    return raw ? { type: 'maths', raw, tex: display ?? inline, displayMode: display !== undefined } : undefined;
  },
  renderer: ({ tex, displayMode }) => temml.renderToString(tex, { displayMode, throwOnError: true }),
};

/** Where a file of the repository is in the manual. Source becomes text, which every host shows and none downloads. */
function placeOf(source: string): string {
  if (source === 'README.md') return 'index.html';
  if (source.endsWith('.md')) return source.replace(/md$/, 'html');
  return posix.extname(source) in TYPES && !source.endsWith('.html') ? source : `${source}.txt`;
}

function layOut(place: string, title: string, contents: [place: string, title: string][], body: string): string {
  const to = (target: string) => posix.relative(posix.dirname(`/manual/${place}`), posix.join('/manual', target));
  const entry = ([target, text]: [string, string]) =>
    `<li><a href="${to(target)}"${target === place ? ' aria-current="page"' : ''}>${text}</a></li>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${place === 'index.html' ? 'Tyndall manual' : `${title} · Tyndall manual`}</title>
<link rel="icon" href="${to('mark.svg')}">
<link rel="stylesheet" href="${to('manual.css')}">
<header><a href="${to('index.html')}">Manual</a><a href="#all-pages">Contents</a><a href="${to('../index.html')}">Open Tyndall</a></header>
<main>
${body}</main>
<nav id="all-pages" aria-label="Contents"><ul>${contents.map(entry).join('')}</ul></nav>
</html>
`;
}

/** Every file of the manual, by its path under manual/. A link to a file that is missing is left dead, for a test to find. */
export function manualFiles(root: string): Map<string, string | Buffer> {
  const read = (source: string) => readFileSync(join(root, source));
  const files = new Map<string, string | Buffer>(Object.entries(SHARED).map(([place, from]) => [place, read(from)]));
  const marked = new Marked(gfmHeadingId(), { extensions: [maths] });
  const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  // The contents follow the README's table of pages.
  const readme = read('README.md').toString();
  const rank = (name: string) => readme.indexOf(`(docs/${name})`, readme.indexOf('## Manual')) >>> 0;
  const sources = ['README.md', ...docs.sort((a, b) => rank(a) - rank(b)).map((name) => `docs/${name}`)];

  const pages = sources.map((source) => {
    const folder = posix.dirname(source);
    const relink = (whole: string, start: string, path: string) => {
      if (/^[a-z]+:/.test(path)) return whole;
      const target = posix.join(folder, decodeURI(path));
      const isCopied = !sources.includes(target) && !target.startsWith('..') && existsSync(join(root, target));
      if (isCopied) files.set(placeOf(target), read(target));
      return start + encodeURI(posix.relative(folder, placeOf(target)));
    };
    const html = marked.parse(read(source).toString(), { async: false });
    const body = html.replace(/(<(?:a|img)\b[^>]*? (?:href|src)=")([^"#]+)/g, relink);
    const title = /<h1[^>]*>(.*?)<\/h1>/.exec(body)?.[1].replace(/<.*?>/g, '') ?? source;
    return { place: placeOf(source), title, body };
  });
  const contents = pages.map(({ place, title }): [string, string] => [place, title]);
  for (const { place, title, body } of pages) files.set(place, layOut(place, title, contents, body));
  return files;
}

export function manual(): Plugin {
  let root = '';
  return {
    name: 'tyndall-manual',
    configResolved: (config) => void ({ root } = config),
    generateBundle() {
      for (const [place, source] of manualFiles(root))
        this.emitFile({ type: 'asset', fileName: `manual/${place}`, source });
    },
    configureServer({ middlewares, config }) {
      let files: ReturnType<typeof manualFiles> | undefined;
      middlewares.use(`${config.base}manual`, (request, response) => {
        const place = decodeURI(new URL(request.url ?? '', 'file:').pathname).slice(1);
        if (!place) return void response.writeHead(302, { location: `${config.base}manual/index.html` }).end();
        // Each page is made anew, so that it shows the latest edits.
        if (!files || place.endsWith('.html')) files = manualFiles(root);
        const file = files.get(place);
        if (!file) return void response.writeHead(404).end();
        response.writeHead(200, { 'content-type': TYPES[posix.extname(place)] }).end(file);
      });
    },
  };
}
