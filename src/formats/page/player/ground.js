// What all plans of a mission share: the map, its chart or depths, and the keep-outs.

import { element } from "./dom.js";
import { COLOURS, HATCHES } from "./palette.js";
import { polygon } from "./shapes.js";

const OUTLINE = { width: 1 };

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
    const [chart, depths] = await Promise.all([ground.chart, ground.depths].map(picture));
    // Each of these is left out if it is the same as the one before.
    const free = polygon(ground.free, unit);
    const area = ground.area ? polygon(ground.area, unit) : free;
    const target = ground.target ? polygon(ground.target, unit) : area;
    const keepOuts = ground.keepOuts.length > 0 ? polygon(ground.keepOuts, unit) : null;
    return Object.assign(new Ground(), { free, area, target, keepOuts, chart, depths });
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
    const backdrops = ["chart", "depths"].filter((name) => this[name] && shown.has(name));
    for (const name of backdrops) {
      sheet.image(this[name].image, this[name].corners);
    }
    if (backdrops.length > 0) {
      sheet.stroke([...this.free, ...this.area], COLOURS.ink, OUTLINE);
    }
    if (shown.has("keep-outs")) {
      sheet.fill(this.keepOuts, HATCHES.keepOut);
      sheet.stroke(this.keepOuts, COLOURS.ink, OUTLINE);
    }
  }
}
