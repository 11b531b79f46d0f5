// The swath as it fills in. The planner has worked out at which step of time each pixel is first
// seen, so this holds for any sensor.

import { blankCanvas } from "./dom.js";
import { COLOURS, SWATH_OPACITY } from "./palette.js";
import { unpack } from "./shapes.js";

/** A pixel's four bytes, as one number in this machine's byte order. */
function pixelValue(colour) {
  const channel = (at) => Number.parseInt(colour.slice(at, at + 2), 16);
  return new Uint32Array(Uint8Array.of(channel(1), channel(3), channel(5), 255).buffer)[0];
}

export class Swath {
  /** How many of the steps are painted. The first is what earlier tracks saw. */
  painted = 0;

  constructor({ columns, rows, corners, steps }, colour) {
    this.corners = corners;
    this.steps = steps.map((runs) => unpack(runs, 3, 1));
    this.context = blankCanvas(columns, rows);
    this.image = this.context.createImageData(columns, rows);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.values = [COLOURS.seenBefore, colour].map(pixelValue);
  }

  paintStep(step, value, changedRows) {
    const runs = this.steps[step];
    for (let index = 0; index < runs.length; index += 3) {
      const row = runs[index];
      const rowStart = row * this.image.width;
      this.pixels.fill(value, rowStart + runs[index + 1], rowStart + runs[index + 2]);
      changedRows.first = Math.min(changedRows.first, row);
      changedRows.last = Math.max(changedRows.last, row);
    }
  }

  /** `share` is of the mission's time. */
  fillUntil(share) {
    const wanted = 1 + Math.round(share * (this.steps.length - 1));
    const rows = { first: Infinity, last: -1 };
    for (; this.painted < wanted; this.painted++) {
      this.paintStep(this.painted, this.values[Math.min(this.painted, 1)], rows);
    }
    for (; this.painted > wanted; this.painted--) {
      this.paintStep(this.painted - 1, 0, rows);
    }
    if (rows.last >= 0) {
      const height = rows.last - rows.first + 1;
      this.context.putImageData(this.image, 0, 0, 0, rows.first, this.image.width, height);
    }
  }

  /** Only where `mask`, which is another sheet, is painted. */
  draw(sheet, share, mask) {
    this.fillUntil(share);
    sheet.image(this.context.canvas, this.corners, SWATH_OPACITY);
    sheet.context.globalCompositeOperation = "destination-in";
    sheet.context.drawImage(mask.context.canvas, 0, 0);
    sheet.context.globalCompositeOperation = "source-over";
  }
}
