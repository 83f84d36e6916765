// Reads the chunks of the tiles that are wanted, a few at a time and the most needed first. A chunk goes to every tile
// that waits for it, so it is read once whatever its shape.
import { memoised } from '../base/memo.ts';
import { product } from '../base/vector.ts';
import { periodicYield } from '../base/yield.ts';
import type { Chunk, ChunkSource, Pyramid } from '../volume/grid.ts';
import { keyOfTile, type PyramidTile } from '../volume/pyramid-tiles.ts';
import type { WantedTile } from './select-tiles.ts';
import { cutFromGrid, TileAssembly, type ChunkRequest } from './tile-assembly.ts';

export const MOST_REQUESTS = 6;
/** Of the budget: for the chunks that are on their way, and again for those kept for tiles that are wanted later. */
const CHUNK_FRACTION = 1 / 8;
/** After so many failures in a row the store is taken to be out of reach, and the other chunks are not tried. */
const MOST_FAILURES_IN_A_ROW = 12;
/** What a chunk that holds one value is counted as. */
const LEAST_CHUNK_BYTES = 1024;

let identified = 0;
const identityOf = memoised<Pyramid | ChunkSource, number>(() => identified++);

const tileKey = (tile: WantedTile): string => `${identityOf(tile.grid.pyramid)} ${keyOfTile(tile)}`;
const chunkKey = (request: ChunkRequest): string =>
  `${identityOf(request.source)} ${request.channel} ${keyOfTile(request)}`;
const bytesOf = ({ values }: Chunk): number => Math.max(values.buffer.byteLength, LEAST_CHUNK_BYTES);

/** All tiles that some loader or picture still holds, so that an export takes those of the view. */
const alive = new Map<string, WeakRef<PyramidTile>>();
const departures = new FinalizationRegistry<string>((key) => alive.get(key)?.deref() ?? alive.delete(key));

export interface LoaderListener {
  /** A wanted tile has come or failed. */
  onChange(): void;
  onFailure(fault: unknown): void;
}

export class TileLoader {
  /** The least recently wanted first. */
  private readonly held = new Map<string, PyramidTile>();
  private assemblies = new Map<string, TileAssembly>();
  private readonly failed = new Set<string>();
  private readonly requests = new Map<string, { request: ChunkRequest; cancellation: AbortController }>();
  private readonly chunks = new Map<string, Chunk>();
  private chunkBytes = 0;
  private mostChunkBytes = 0;
  private failuresInARow = 0;
  private isPaused = false;
  private readonly yieldIfDue = periodicYield();

  constructor(private readonly listener: LoaderListener) {}

  /** The wanted tiles that have neither come nor failed. */
  get pending(): number {
    return this.assemblies.size;
  }

  tileAt(wanted: WantedTile): PyramidTile | undefined {
    return this.held.get(tileKey(wanted));
  }

  /** Cancels what is no longer wanted. Other tiles are kept while there is room for them within `capacity`. */
  want(tiles: readonly WantedTile[], capacity: number, budgetBytes: number): void {
    const [{ held }, begun] = [this, this.assemblies];
    this.assemblies = new Map();
    this.mostChunkBytes = CHUNK_FRACTION * budgetBytes;
    for (const wanted of tiles) {
      const key = tileKey(wanted);
      const isRoot = wanted.level === wanted.grid.pyramid.source.levels.length - 1;
      const tile = held.get(key) ?? alive.get(key)?.deref() ?? (isRoot ? cutFromGrid(wanted) : undefined);
      if (tile) this.hold(key, tile);
      else if (!this.failed.has(key)) this.assemblies.set(key, begun.get(key) ?? new TileAssembly(wanted));
    }
    for (const oldest of held.keys()) {
      if (held.size + this.assemblies.size <= Math.max(capacity, tiles.length)) break;
      held.delete(oldest);
    }
    for (const [key, { request, cancellation }] of this.requests) {
      if (this.waitingFor(request).length > 0) continue;
      cancellation.abort();
      this.requests.delete(key);
    }
    this.trimChunks();
    this.startRequests();
  }

  /** While paused, it starts no request. */
  set paused(isPaused: boolean) {
    const goesOn = this.isPaused && !isPaused;
    this.isPaused = isPaused;
    if (goesOn) this.startRequests();
  }

  /** Tiles that failed are tried again when they are next wanted. */
  forgetFailures(): void {
    this.failed.clear();
    this.failuresInARow = 0;
  }

  private hold(key: string, tile: PyramidTile): void {
    this.held.delete(key);
    this.held.set(key, tile);
    if (alive.get(key)?.deref() === tile) return;
    alive.set(key, new WeakRef(tile));
    departures.register(tile, key);
  }

  private waitingFor(request: ChunkRequest): [string, TileAssembly][] {
    const waiting: [string, TileAssembly][] = [];
    this.assemblies.forEach((assembly, key) => assembly.lacks(request) && waiting.push([key, assembly]));
    return waiting;
  }

  private startRequests(): void {
    if (this.isPaused) return;
    for (const assembly of this.assemblies.values()) {
      const { grid, level } = assembly.wanted;
      const { chunk, channelsPerChunk } = grid.pyramid.source.levels[level];
      const bytes = product(chunk) * channelsPerChunk * grid.values.BYTES_PER_ELEMENT;
      const most = Math.max(2, Math.min(MOST_REQUESTS, Math.floor(this.mostChunkBytes / bytes)));
      for (const request of assembly.lacking()) {
        if (this.requests.size >= most) return;
        if (!this.requests.has(chunkKey(request))) void this.load(request);
      }
    }
  }

  private async load(request: ChunkRequest): Promise<void> {
    const [key, cancellation] = [chunkKey(request), new AbortController()];
    const { signal } = cancellation;
    this.requests.set(key, { request, cancellation });
    try {
      const chunk = await (this.chunks.get(key) ?? request.source.read(request, signal));
      this.failuresInARow = 0;
      if (!signal.aborted) await this.deliver(request, chunk, signal);
    } catch (fault) {
      if (!signal.aborted) this.fail(request, fault);
    }
    if (signal.aborted) return;
    this.requests.delete(key);
    this.startRequests();
    this.listener.onChange();
  }

  private async deliver(request: ChunkRequest, chunk: Chunk, signal: AbortSignal): Promise<void> {
    this.keep(chunkKey(request), chunk);
    // A flat chunk may meet a thousand tiles, and the view may change between two of them.
    for (const [key, assembly] of this.waitingFor(request)) {
      const pause = this.yieldIfDue();
      if (pause) await pause;
      if (signal.aborted) return;
      const tile = this.assemblies.get(key) === assembly && assembly.add(request, chunk);
      if (!tile) continue;
      this.assemblies.delete(key);
      this.hold(key, tile);
    }
  }

  private fail(request: ChunkRequest, fault: unknown): void {
    const isOutOfReach = ++this.failuresInARow >= MOST_FAILURES_IN_A_ROW;
    for (const [key] of isOutOfReach ? [...this.assemblies] : this.waitingFor(request)) {
      this.assemblies.delete(key);
      this.failed.add(key);
    }
    this.listener.onFailure(fault);
  }

  private keep(key: string, chunk: Chunk): void {
    if (!this.chunks.delete(key)) this.chunkBytes += bytesOf(chunk);
    this.chunks.set(key, chunk);
    this.trimChunks();
  }

  private trimChunks(): void {
    for (const [key, oldest] of this.chunks) {
      if (this.chunkBytes <= this.mostChunkBytes) return;
      this.chunks.delete(key);
      this.chunkBytes -= bytesOf(oldest);
    }
  }
}
