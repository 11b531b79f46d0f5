// What all plans of a mission share: the map, its chart, depths or prior, and the keep-outs.

import { element } from "./dom.js";
import { COLOURS, HATCHES } from "./palette.js";
import { polygon } from "./shapes.js";

const OUTLINE = { width: 1 };
/** In pixels. A keep-out that is smaller than its ring gets one. */
const KEEP_OUT_OUTLINE = { width: 2.5 };
const KEEP_OUT_RING = 11;
export const CLEARANCE_OPACITY = 0.25;
const BACKDROPS = ["chart", "depths", "likelihood"];

async function picture(given) {
  if (!given) {
    return null;
  }
  const image = element("img", { src: given.image });
  await image.decode();
  return { ...given, image };
}

export class Ground {
  static async of({ ground, unit }) {
    const pictures = BACKDROPS.map((name) => picture(ground[name]));
    const [chart, depths, likelihood] = await Promise.all(pictures);
    // Each of these is left out if it is the same as the one before.
    const free = polygon(ground.free, unit);
    const area = ground.area ? polygon(ground.area, unit) : free;
    const target = ground.target ? polygon(ground.target, unit) : area;
    const keepOuts = ground.keepOuts && {
      ...ground.keepOuts,
      outline: polygon(ground.keepOuts.rings, unit),
    };
    return Object.assign(new Ground(), { free, area, target, keepOuts, chart, depths, likelihood });
  }

  swathColour() {
    return this.chart || this.depths ? COLOURS.swathOnBlue : COLOURS.swath;
  }

  /** `shown` is the set of layers that are on. */
  draw(sheet, shown) {
    sheet.inPixels((context) => {
      context.fillStyle = COLOURS.blocked;
      context.fillRect(0, 0, sheet.viewport.width, sheet.viewport.height);
    });
    if (this.area !== this.free) {
      sheet.fill(this.free, COLOURS.outside);
    }
    sheet.fill(this.area, COLOURS.paper);
    const backdrops = BACKDROPS.filter((name) => this[name] && shown.has(name));
    for (const name of backdrops) {
      sheet.image(this[name].image, this[name].corners);
    }
    if (backdrops.length > 0) {
      sheet.stroke([...this.free, ...this.area], COLOURS.ink, OUTLINE);
    }
  }

  /** Even a line or a point shows at every zoom. */
  drawKeepOuts(sheet, shown) {
    if (!this.keepOuts || !shown.has("keep-outs")) {
      return;
    }
    const { outline, boxes, clearance, colour } = this.keepOuts;
    const { scale } = sheet.viewport;
    if (clearance > 0) {
      sheet.stroke(outline, colour, { width: 2 * clearance * scale, opacity: CLEARANCE_OPACITY });
    }
    sheet.fill(outline, HATCHES.keepOut);
    sheet.stroke(outline, colour, KEEP_OUT_OUTLINE);
    for (const { at } of boxes.filter(({ size }) => size * scale < KEEP_OUT_RING / 2)) {
      sheet.symbol(at, 0, (context) => {
        Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 });
        context.beginPath();
        context.arc(0, 0, KEEP_OUT_RING / 2, 0, 2 * Math.PI);
        context.stroke();
        context.fillRect(-1.5, -1.5, 3, 3);
      });
    }
  }
}
