// The displacement of every tile of a grid from its template. Most tiles are found where they were expected.
// The others try their neighbors' displacements, and a few search, so one search carries a whole part.
import type { Plane, Workspace } from '../image/workspace.ts';
import { quantile } from '../signal/statistics.ts';
import { BytePyramid } from './pyramid.ts';
import { BoxSearch, REACH_PX } from './search.ts';
import { MOST_NOISE, PatchBuffers } from './template.ts';
import { Tile } from './tile.ts';
import { neighborsOf, type TileLayout } from './tile-grid.ts';

/** Searches in one frame. They cost about as much as thirty alignments each. */
const MOST_SEARCHES = 6;
/** A tile that has been lost or blank for this many frames takes a new template. */
const RENEW_FRAMES = 48;
/** Tiles on which the change from frame to frame is measured. */
const PROBES = 64;
/** The noise is the mean over this many frames. The first templates are judged anew once a few have told it. */
const [NOISE_FRAMES, FIRST_NOISE_FRAMES] = [60, 3];

export class TileTracker {
  /** Undefined for those outside the regions. */
  readonly tiles: (Tile | undefined)[];
  /** The variance of the last change in the quieter tiles, less light and movement, in levels². */
  frameDifference = 0;
  /** Frames since `start`. */
  age = 0;
  private readonly active: Tile[];
  private readonly neighbors = new Map<Tile, Tile[]>();
  private readonly probes: { tile: Tile; lastPatch: number }[];
  private readonly changes: Float64Array;
  private readonly search: BoxSearch;
  private now: BytePyramid;
  private last: BytePyramid;
  /** The variance of one frame's noise in a patch. */
  private noise = 0;

  constructor(
    space: Workspace,
    private readonly luma: Plane,
    private readonly layout: TileLayout,
  ) {
    const buffers = new PatchBuffers(space, layout.size);
    const tiles = layout.corners.map((corner) => corner && new Tile(buffers, corner));
    this.tiles = tiles;
    this.active = tiles.filter((tile) => tile !== undefined);
    for (const [at, tile] of tiles.entries())
      if (tile)
        this.neighbors.set(
          tile,
          neighborsOf(layout, at).flatMap((other) => tiles[other] ?? []),
        );
    const count = Math.min(PROBES, this.active.length);
    this.probes = Array.from({ length: count }, (_, at) => ({
      tile: this.active[Math.floor(((at + 0.5) * this.active.length) / count)],
      lastPatch: space.reserve(buffers.bytes),
    }));
    this.changes = new Float64Array(count);
    this.search = new BoxSearch(space);
    this.now = new BytePyramid(space, luma, layout.level);
    this.last = new BytePyramid(space, luma, layout.level);
  }

  /** Whether the last frame was the one at which the noise became known, and with it each tile's texture. */
  get hasJustSettled(): boolean {
    return this.age === FIRST_NOISE_FRAMES;
  }

  /** The last frame, on the level that the tiles lie on. */
  get plane(): Plane {
    return this.now.level(this.layout.level);
  }

  /** The share of the textured tiles that matched their templates to within the noise. */
  get settledShare(): number {
    let [settled, textured] = [0, 0];
    for (const { hasTexture, isSettled } of this.active) {
      textured += Number(hasTexture);
      settled += Number(hasTexture && isSettled);
    }
    return textured ? settled / textured : 1;
  }

  /** Takes the frame in `luma` as the reference. */
  start(): void {
    const plane = this.take();
    this.age = 0;
    for (const tile of this.active) tile.capture(plane, this.noise);
    this.probe(plane);
    this.frameDifference = 2 * this.noise;
  }

  /** Finds every tile in the frame in `luma`. */
  follow(): void {
    const plane = this.take();
    const { active, noise } = this;
    const unsettled: Tile[] = [];
    for (const tile of active) {
      if (tile.hasTexture) tile.predict(plane, noise);
      else tile.measureLight(plane);
      if (tile.hasTexture && !tile.isSettled) unsettled.push(tile);
    }
    if (unsettled.length > 0) this.recover(plane, unsettled);
    for (const tile of active) tile.commit();
    this.probe(plane);
    this.age++;
    this.noise += (Math.min(MOST_NOISE, this.frameDifference / 2) - noise) / Math.min(this.age, NOISE_FRAMES);
    for (let at = 0; at < active.length; at++) {
      const tile = active[at];
      if (this.hasJustSettled) tile.template.observe(this.noise);
      // Blank tiles take turns.
      if (tile.lostFrames >= RENEW_FRAMES + (tile.hasTexture ? 0 : at % RENEW_FRAMES))
        tile.capture(plane, this.noise);
    }
  }

  private take(): Plane {
    [this.now, this.last] = [this.last, this.now];
    this.now.take(this.luma);
    return this.plane;
  }

  private recover(plane: Plane, unsettled: Tile[]): void {
    const { noise, layout } = this;
    for (const tile of unsettled) {
      if (!tile.tryAt(plane, tile.pose.x, tile.pose.y, noise) || !tile.isSettled)
        tile.tryAt(plane, tile.home.x, tile.home.y, noise);
    }
    this.spread(
      plane,
      this.active.filter(({ best }) => best.misfit < Infinity),
    );
    const cornerness = ({ template }: Tile) => template.axes[1]?.value ?? 0;
    const seekers = unsettled.filter((tile) => tile.lostFrames === 0 && cornerness(tile) > 0);
    seekers.sort((a, b) => cornerness(b) - cornerness(a));
    // With its surroundings, a tile is far less often like another place.
    const box = { width: 2 * layout.size.width, height: 2 * layout.size.height };
    const reach = Math.max(layout.size.width, REACH_PX >> layout.level);
    let searches = 0;
    for (const tile of seekers) {
      if (tile.isSettled) continue;
      if (searches++ === MOST_SEARCHES) return;
      const [match] = this.search.find(this.last, tile.pose, box, this.now, tile.pose, reach, layout.level);
      if (match && tile.tryAt(plane, match.x, match.y, noise, match.score > 0.9 ? 0.1 : 0))
        this.spread(plane, [tile]);
    }
  }

  /** Offers these tiles' displacements to their neighbors, and so on from each that gains by it. */
  private spread(plane: Plane, found: Tile[]): void {
    for (const tile of found) {
      const { best, home, template } = tile;
      for (const other of this.neighbors.get(tile) ?? []) {
        if (other.isSettled || !other.hasTexture) continue;
        const [x, y] = [other.home.x + best.x - home.x, other.home.y + best.y - home.y];
        if (other.tryAt(plane, x, y, this.noise, best.misfit / template.variance)) found.push(other);
      }
    }
  }

  private probe(plane: Plane): void {
    for (const [at, { tile, lastPatch }] of this.probes.entries()) {
      tile.template.sample(plane, tile.pose);
      this.changes[at] = tile.template.changeSince(lastPatch);
    }
    this.frameDifference = quantile(this.changes, 0.5) ?? 0;
  }
}
