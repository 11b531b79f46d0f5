// Colours that stay apart for red-, green- and blue-blind eyes, which a test checks. There are few
// such, so the rest is told apart by hatches and dashes. Routes bring their own.

import { blankCanvas } from "./dom.js";

export const COLOURS = {
  ink: "#1d2733",
  paper: "#ffffff",
  outside: "#eceae4",
  blocked: "#7d848d",
  swath: "#56b4e9",
  /** Charts and depths are blue already. */
  swathOnBlue: "#f0e442",
  seenBefore: "#8c8c00",
  gap: "#d55e00",
  unreachable: "#7b3294",
  current: "#00705a",
};
export const SWATH_OPACITY = 0.38;

/** Widths and dashes are in pixels. */
export const STROKES = {
  transit: { width: 1.6, dashes: [5, 5] },
  turn: { width: 1.6, dashes: [1.6, 2.4] },
  "cross-line": { width: 2.6, dashes: [12, 4, 2, 4] },
  lap: { width: 3.2, dashes: [] },
  lane: { width: 1.6, dashes: [] },
  track: { width: 1.6, dashes: [] },
  "sensor-off": { width: 1.6, dashes: [5, 5] },
  break: { width: 1.6, dashes: [1.6, 6] },
  planned: { width: 1.2, dashes: [7, 4] },
};

const HATCH_PIXELS = 8;

function hatch(colour, isCrossed) {
  const tile = blankCanvas(HATCH_PIXELS, HATCH_PIXELS);
  tile.fillStyle = "rgb(255 255 255 / 55%)";
  tile.fillRect(0, 0, HATCH_PIXELS, HATCH_PIXELS);
  tile.strokeStyle = colour;
  tile.moveTo(0, HATCH_PIXELS);
  tile.lineTo(HATCH_PIXELS, 0);
  if (isCrossed) {
    tile.moveTo(0, 0);
    tile.lineTo(HATCH_PIXELS, HATCH_PIXELS);
  }
  tile.stroke();
  return tile.createPattern(tile.canvas, "repeat");
}

export const HATCHES = {
  unreachable: hatch(COLOURS.unreachable, false),
  keepOut: hatch(COLOURS.ink, true),
};
