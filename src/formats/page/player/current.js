// The current, as arrows on a lattice of the screen. It is known at nodes and at even times.

import { COLOURS } from "./palette.js";

/** In pixels: between arrows, and the length of the strongest. */
const ARROW_SPACING = 64;
export const LONGEST_ARROW = 46;

/** A broad arrow along x, about (0, 0), so that it is not taken for a route's chevron. */
export function drawCurrentArrow(context, length) {
  const half = length / 2;
  const neck = half - Math.min(9, 0.6 * length);
  const flare = (half - neck) / 2;
  const side = [
    [-half, 1.2],
    [neck, 1.2],
    [neck, flare],
  ];
  context.beginPath();
  for (const [x, y] of [...side, [half, 0], ...side.map(([x, y]) => [x, -y]).reverse()]) {
    context.lineTo(x, y);
  }
  context.closePath();
  Object.assign(context, { fillStyle: COLOURS.current, strokeStyle: COLOURS.paper, lineWidth: 2 });
  context.stroke();
  context.fill();
}

/** The two whole numbers round `value` that are below `count`, each with its weight. */
function neighbours(value, count) {
  const kept = Math.min(Math.max(value, 0), count - 1);
  const below = Math.floor(kept);
  return [
    [below, 1 - (kept - below)],
    [Math.min(below + 1, count - 1), kept - below],
  ];
}

/** In hundredths of the strongest, or null where it is not known. */
function currentAt({ corner, pitch, columns, rows, frames }, place, share) {
  const [x, y] = place.map((value, at) => (value - corner[at]) / pitch);
  if (x < -0.5 || y < -0.5 || x > columns - 0.5 || y > rows - 0.5) {
    return null;
  }
  const sum = [0, 0];
  let known = 0;
  for (const [frame, ofFrame] of neighbours(share * (frames.length - 1), frames.length)) {
    for (const [row, ofRow] of neighbours(y, rows)) {
      for (const [column, ofColumn] of neighbours(x, columns)) {
        const node = frames[frame][row * columns + column];
        const weight = node ? ofFrame * ofRow * ofColumn : 0;
        known += weight;
        sum[0] += weight * (node?.[0] ?? 0);
        sum[1] += weight * (node?.[1] ?? 0);
      }
    }
  }
  return known >= 0.5 ? sum.map((value) => value / known) : null;
}

/** `share` is of the mission's time. */
export function drawCurrent(sheet, field, share) {
  const { viewport } = sheet;
  for (let y = ARROW_SPACING / 2; y < viewport.height; y += ARROW_SPACING) {
    for (let x = ARROW_SPACING / 2; x < viewport.width; x += ARROW_SPACING) {
      const place = viewport.placeAt([x, y]);
      const flow = currentAt(field, place, share);
      if (flow) {
        const length = (LONGEST_ARROW * Math.hypot(...flow)) / 100;
        sheet.symbol(place, Math.atan2(flow[1], flow[0]), (context) =>
          drawCurrentArrow(context, length),
        );
      }
    }
  }
}
