// The demo's drawing: a person at a desk, a fan and a plant.

export const DEMO_SIZE = { width: 640, height: 480 };

/** The offsets, in pixels, of the parts that move, and the share of light that blood takes from the skin. */
export interface Pose {
  readonly chest: number;
  readonly fan: number;
  readonly plant: number;
  readonly flush: number;
}

type Context = OffscreenCanvasRenderingContext2D;
type Paint = string | CanvasGradient;

/** Blood absorbs green most, then blue, then red (de Haan and van Leest 2014). */
const BLOOD = [0.43, 1, 0.69];

function fill(context: Context, paint: Paint, path: string): void {
  context.fillStyle = paint;
  context.fill(new Path2D(path));
}

function stroke(context: Context, paint: Paint, width: number, path: string): void {
  Object.assign(context, { strokeStyle: paint, lineWidth: width, lineCap: 'round', lineJoin: 'round' });
  context.stroke(new Path2D(path));
}

const oval = (x: number, y: number, rx: number, ry = rx) =>
  `M${x - rx} ${y}a${rx} ${ry} 0 1 0 ${2 * rx} 0a${rx} ${ry} 0 1 0 ${-2 * rx} 0`;

function blend(
  context: Context,
  line: [number, number, number, number],
  from: string,
  to: string,
): CanvasGradient {
  const gradient = context.createLinearGradient(...line);
  gradient.addColorStop(0, from);
  gradient.addColorStop(1, to);
  return gradient;
}

function drawRoom(context: Context): void {
  fill(context, blend(context, [640, 0, 0, 480], '#3d6875', '#1f3a48'), 'M0 0H640V480H0Z');
  fill(context, '#c9d8dc', 'M418 34h186v164H418Z');
  fill(context, blend(context, [0, 42, 0, 190], '#5d9fd0', '#bfdde6'), 'M426 42h170v148H426Z');
  fill(context, '#e4eef0', oval(562, 78, 15));
  fill(context, '#6fa39a', 'M426 190V150q40-34 84-4t86-12v56Z');
  fill(context, '#47806f', 'M426 190V176q60-22 110-6t60-2v22Z');
  stroke(context, '#c9d8dc', 5, 'M511 42V190M426 112H596');
  fill(context, '#16262f', 'M20 150H112v7H20Z');
  const books = ['#7fb5b0', '#5c7fb8', '#c9d8dc', '#8c7fc0', '#4f9a86'];
  for (const [at, color] of books.entries())
    fill(context, color, `M${28 + 15 * at} 150v${-46 - ((at * 7) % 17)}h12V150Z`);
  fill(context, blend(context, [0, 404, 0, 480], '#52646e', '#2e3c45'), 'M360 404H640V480H360Z');
  stroke(context, '#8496a0', 2, 'M360 404H640');
}

function drawLeaves(context: Context): void {
  for (const [x, y] of [
    [16, 318],
    [38, 286],
    [66, 300],
    [84, 342],
    [6, 366],
  ]) {
    fill(
      context,
      x % 4 ? '#4f9a76' : '#3a7d62',
      `M44 430Q${x - 22} ${y + 50} ${x} ${y}Q${x + 26} ${y + 50} 44 430`,
    );
  }
}

function drawSweater(context: Context): void {
  const body = 'M78 490C78 372 112 330 196 314H284C368 330 402 372 402 490Z';
  fill(context, '#2f5fa3', body);
  context.save();
  context.clip(new Path2D(body));
  for (let y = 352; y < 490; y += 24) stroke(context, '#cfdde8', 7, `M70 ${y}Q240 ${y + 26} 410 ${y}`);
  stroke(context, '#21457a', 3, 'M138 400 132 490M342 400 348 490');
  context.restore();
}

function drawHead(context: Context, flush: number): void {
  const skin = (shade: number) =>
    `rgb(${[204, 150, 118].map((level, at) => level * shade * (1 - flush * BLOOD[at])).join(' ')})`;
  const hair = '#1d1c26';
  fill(context, hair, `${oval(240, 168, 98, 104)}${oval(240, 58, 38, 30)}`);
  fill(context, skin(0.86), 'M208 250H272V318Q240 352 208 318Z');
  stroke(context, '#21457a', 11, 'M202 316Q240 360 278 316');
  fill(context, skin(0.92), `${oval(163, 196, 11, 18)}${oval(317, 196, 11, 18)}`);
  fill(
    context,
    blend(context, [320, 130, 160, 270], skin(1.06), skin(0.92)),
    'M164 170C164 76 316 76 316 170C316 246 282 284 240 284S164 246 164 170',
  );
  fill(context, hair, 'M158 182C146 60 334 60 322 182C308 152 296 128 268 112C240 140 184 136 158 182');
  stroke(context, hair, 4, 'M192 170q16-9 32-2M256 168q16-7 32 2');
  stroke(context, hair, 3.5, 'M195 191q13 11 27 0M258 191q13 11 27 0');
  stroke(context, skin(0.74), 3, 'M241 198l-8 27q7 5 15 1');
  stroke(context, '#96464a', 5, 'M220 247q20 14 40 0');
}

function drawFan(context: Context): void {
  stroke(context, '#9fb4bd', 12, 'M516 330V400');
  fill(context, '#1a2d38', oval(516, 296, 66));
  for (let blade = 0; blade < 3; blade++) {
    const [x, y] = [Math.cos(2.094 * blade + 0.5), Math.sin(2.094 * blade + 0.5)];
    fill(context, '#4fa9a8', oval(516 + 32 * x, 296 + 32 * y, 24));
  }
  for (let spoke = 0; spoke < 12; spoke++) {
    stroke(
      context,
      '#b7c9d0',
      2,
      `M516 296l${66 * Math.cos((spoke * Math.PI) / 6)} ${66 * Math.sin((spoke * Math.PI) / 6)}`,
    );
  }
  stroke(context, '#d5e2e6', 5, oval(516, 296, 66));
  fill(context, '#d5e2e6', oval(516, 296, 13));
}

export function drawScene(context: Context, { chest, fan, plant, flush }: Pose): void {
  const moved = (x: number, y: number, draw: (context: Context) => void) => {
    context.translate(x, y);
    draw(context);
    context.resetTransform();
  };
  drawRoom(context);
  // The leaves bend from the pot.
  context.transform(1, 0, -plant / 140, 1, (430 * plant) / 140, 0);
  moved(0, 0, drawLeaves);
  fill(context, '#aebfc6', 'M16 420H72L66 480H22Z');
  moved(0, -chest, drawSweater);
  drawHead(context, flush);
  moved(fan, 0, drawFan);
  fill(context, '#c3d3d9', 'M470 418q0-24 46-24t46 24Z');
}
