// Under the development server, lists what is in data/ for the page's gallery, and serves it.
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { zipSync } from 'fflate';
import type { Plugin } from 'vite';

/** Files that are each a volume or a scene. A folder with none of them is one volume: a series of slices. */
const WHOLE =
  /\.(jsonc?|n?vdb|vol|nii|nrrd|nhdr|mh[ad]|p?vt[irsuk]|mrc|map|np[yz]|zip|mg[hz]|cube|dx|fits|h5|nc)(\.gz|\.bz2)?$/i;
const NOT_A_VOLUME = /\.(md|txt|exr|vp|img|zraw)$/i;

const stemOf = (name: string): string => name.replace(/\.\w+(\.gz)?$/, '');
const namesIn = (folder: string): string[] => readdirSync(folder).filter((name) => !name.startsWith('.'));
const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function list(folder: string, prefix = ''): string[] {
  if (/\.zarr$/i.test(folder)) return [prefix.slice(0, -1)];
  const names = namesIn(folder);
  const headers = names.filter((name) => /\.(nhdr|mhd)$/i.test(name));
  const hasHeader = (name: string) => headers.some((header) => header !== name && stemOf(header) === stemOf(name));
  const files = names.filter((name) => !isFolder(join(folder, name)) && !NOT_A_VOLUME.test(name) && !hasHeader(name));
  const isSeries = prefix !== '' && files.length > 1 && !files.some((name) => WHOLE.test(name));
  const below = names.filter((name) => isFolder(join(folder, name)) && prefix.split('/').length < 4);
  return [
    ...(isSeries ? [prefix.slice(0, -1)] : files.map((name) => prefix + name)),
    ...below.flatMap((name) => list(join(folder, name), `${prefix}${name}/`)),
  ];
}

function zipped(folder: string): Uint8Array {
  const files = namesIn(folder).filter((name) => !isFolder(join(folder, name)));
  return zipSync(Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name))])), { level: 0 });
}

export function dataFolder(): Plugin {
  return {
    name: 'tyndall-data-folder',
    configureServer({ middlewares, config }) {
      const root = resolve(config.root, 'data');
      middlewares.use(`${config.base}data`, async (request, response, next) => {
        try {
          const path = resolve(root, `.${decodeURIComponent(new URL(request.url ?? '', 'file:').pathname)}`);
          if (path === root) return void response.end(JSON.stringify(existsSync(root) ? list(root) : []));
          if (!path.startsWith(root + sep) || !existsSync(path)) return void response.writeHead(404).end();
          if (isFolder(path)) return void response.end(zipped(path));
          response.writeHead(200, {
            'content-type': 'application/octet-stream',
            'content-length': statSync(path).size,
          });
          await pipeline(createReadStream(path), response);
        } catch (fault) {
          if (!response.headersSent) next(fault);
        }
      });
    },
  };
}
