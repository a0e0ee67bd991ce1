// A report's pictures, held inside it.
import type { Region } from '../../engine/image/frame.ts';
import { markerRegion } from '../../engine/tracking/marker.ts';
import { GifWriter } from '../../media/formats/gif/encoder.ts';
import { CYCLE_SECONDS } from '../../media/output/loop-timing.ts';
import { sizeWithin } from '../../media/output/loops.ts';
import { copyOf, type Picture } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { NamedMarker } from '../markers.ts';
import { html, type Markup } from '../markup.ts';

/** Few frames, since a GIF hardly compresses. */
const LOOP_FRAMES = 10;
const SCENE_SIDE = 860;

/** `draw` gives the picture at a share of the cycle. */
export function gifUrl(reshaper: Reshaper, draw: (turn: number) => Picture, frames = LOOP_FRAMES): string {
  let bytes = '';
  const gif = new GifWriter(reshaper, frames > 1, (part) => {
    for (const byte of part) bytes += String.fromCharCode(byte);
  });
  for (let frame = 0; frame < frames; frame++)
    gif.add(draw(frame / frames), (CYCLE_SECONDS * (frame + 1)) / frames);
  gif.finish();
  return `data:image/gif;base64,${btoa(bytes)}`;
}

/** The picture with its markers, and a number where each of `places` is. Those that lie together share a label. */
export function scene(
  reshaper: Reshaper,
  picture: Picture,
  places: readonly Region[],
  markers: readonly NamedMarker[],
): Markup {
  const size = sizeWithin(picture, SCENE_SIDE, SCENE_SIDE);
  const { width, height } = size;
  const href = gifUrl(
    reshaper,
    () => reshaper.resize(copyOf(picture), sizeWithin(picture, 0, SCENE_SIDE)),
    1,
  );
  const font = 13 * Math.max(1, height / 400);
  const tag = (x: number, y: number, text: string, color: string) => {
    const length = font * (0.62 * text.length + 0.6);
    const [left, top] = [
      Math.max(0, Math.min(width - length, x)),
      Math.max(0, Math.min(height - 1.4 * font, y)),
    ];
    return html`<rect x="${left}" y="${top}" width="${length}" height="${1.4 * font}" rx="3" fill="${color}"/><text x="${left + length / 2}" y="${top + 1.05 * font}">${text}</text>`;
  };
  const groups: { x: number; y: number; numbers: number[] }[] = [];
  for (const [at, own] of places.entries()) {
    const [x, y] = [(own.x + own.width / 2) * width, (own.y + own.height / 2) * height];
    const near = groups.find((group) => Math.abs(group.x - x) < 5 * font && Math.abs(group.y - y) < 2 * font);
    if (near) near.numbers.push(at + 1);
    else groups.push({ x, y, numbers: [at + 1] });
  }
  const boxes = markers.map(({ home, frame, region, label }) => {
    const box = markerRegion({ x: home.x / frame.width, y: home.y / frame.height }, frame, region);
    const [x, y] = [box.x * width, box.y * height];
    return html`<rect x="${x}" y="${y}" width="${box.width * width}" height="${box.height * height}" fill="none" stroke="#62c9e6" stroke-width="2"/>${tag(x - font * (0.62 * label.length + 0.6), y, label, '#62c9e6')}`;
  });
  const numbers = groups.map(
    ({ x, y, numbers }) =>
      html`<circle cx="${x}" cy="${y}" r="${font / 3}" fill="#ffb454" stroke="#000"/>${tag(x + font / 2, y - 0.7 * font, numbers.join(' '), '#ffb454')}`,
  );
  return html`<figure><svg class="scene" viewBox="0 0 ${width} ${height}" font-size="${font}" font-weight="600" text-anchor="middle" role="img" aria-label="The scene"><image width="${width}" height="${height}" preserveAspectRatio="none" href="${href}"/>${boxes}${numbers}</svg>
<figcaption>${places.length > 0 && 'An orange number marks where that frequency moves most. '}${markers.length > 0 && 'Blue boxes are the markers.'}</figcaption></figure>`;
}
