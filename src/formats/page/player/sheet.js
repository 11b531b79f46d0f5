// One of the canvases that lie over each other, drawn on in metres or in pixels.

import { blankCanvas } from "./dom.js";
import { COLOURS } from "./palette.js";

const BADGE_RADIUS = 9;

export class Sheet {
  context = blankCanvas(1, 1);
  /** Canvas pixels to one of the page's. */
  sharpness = 1;

  constructor(viewport) {
    this.viewport = viewport;
  }

  clear(sharpness = this.sharpness) {
    const { canvas } = this.context;
    const { width, height } = this.viewport;
    const size = [width, height].map((pixels) => Math.max(Math.round(pixels * sharpness), 1));
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
      [canvas.width, canvas.height] = size;
    }
    this.sharpness = sharpness;
    this.context.clearRect(0, 0, ...size);
  }

  inPixels(draw) {
    this.context.save();
    this.context.scale(this.sharpness, this.sharpness);
    draw(this.context);
    this.context.restore();
  }

  inMetres(draw) {
    const { scale } = this.viewport;
    this.inPixels((context) => {
      context.transform(scale, 0, 0, -scale, ...this.viewport.pixelOf([0, 0]));
      draw(context);
    });
  }

  inView(pieces) {
    return pieces.filter(({ box }) => !box || this.viewport.shows(box));
  }

  /** `paint` is a colour, or a pattern that keeps its size on the screen. */
  fill(pieces, paint) {
    const metres = 1 / this.viewport.scale;
    paint.setTransform?.(new DOMMatrix([metres, 0, 0, -metres, 0, 0]));
    this.inMetres((context) => {
      context.fillStyle = paint;
      for (const { path } of this.inView(pieces)) {
        context.fill(path, "evenodd");
      }
    });
  }

  stroke(pieces, colour, { width, dashes = [], opacity = 1 }) {
    const { scale } = this.viewport;
    this.inMetres((context) => {
      Object.assign(context, { strokeStyle: colour, lineWidth: width / scale, lineJoin: "round" });
      // The corners of a line with no width are its ends.
      context.lineCap = dashes.length > 0 ? "butt" : "round";
      context.globalAlpha = opacity;
      context.setLineDash(dashes.map((pixels) => pixels / scale));
      for (const { path } of this.inView(pieces)) {
        context.stroke(path);
      }
    });
  }

  /** `corners` are the places of the image's top left, top right and bottom left. */
  image(image, [[x, y], right, below], opacity = 1) {
    this.inMetres((context) => {
      context.globalAlpha = opacity;
      context.transform(right[0] - x, right[1] - y, below[0] - x, below[1] - y, x, y);
      context.drawImage(image, 0, 0, 1, 1);
    });
  }

  /** Draws in pixels from `place`, with x along `heading`, which is anticlockwise from east. */
  symbol(place, heading, draw) {
    this.inPixels((context) => {
      context.translate(...this.viewport.pixelOf(place));
      context.rotate(-heading);
      draw(context);
    });
  }

  badge(place, text, colour = COLOURS.ink, background = COLOURS.paper) {
    this.symbol(place, 0, (context) => {
      context.font = "bold 11px system-ui, sans-serif";
      const halfWidth = Math.max(BADGE_RADIUS, context.measureText(text).width / 2 + 4);
      context.beginPath();
      context.ellipse(0, 0, halfWidth, BADGE_RADIUS, 0, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: background, strokeStyle: colour, lineWidth: 1.5 });
      context.fill();
      context.stroke();
      Object.assign(context, { fillStyle: colour, textAlign: "center", textBaseline: "middle" });
      context.fillText(text, 0, 1);
    });
  }
}
