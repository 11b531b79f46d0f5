// The map on the page. Its sheets are drawn again only when what they show has changed.

import { byId } from "./dom.js";
import { onEarth } from "./geodesy.js";
import { COLOURS } from "./palette.js";
import { Sheet } from "./sheet.js";
import { Viewport } from "./viewport.js";
import { degreesText, distanceText, roundBelow } from "./words.js";

/** In pixels. */
const LONGEST_SCALE_BAR = 130;
const RING_RADIUS = 22;
/** Sharper than this is not seen, and takes a phone's memory. */
const SHARPEST = 2;

export class MapView {
  element = byId("map");
  /** The layers that are on. */
  shown = new Set();
  plan = null;
  time = 0;
  /** The place that was last gone to. */
  marked = null;
  hasMoved = true;
  frame = 0;

  /** `onChange` is called after each time that it is drawn. */
  constructor(onChange) {
    this.onChange = onChange;
    this.viewport = new Viewport();
    const sheet = (name) => [name, new Sheet(this.viewport)];
    const stacked = ["ground", "swath", "still", "moving"];
    this.sheets = Object.fromEntries([...stacked, "target"].map(sheet));
    this.element.append(...stacked.map((name) => this.sheets[name].context.canvas));
    new ResizeObserver(() => this.redraw()).observe(this.element);
  }

  /** With no `view`, all of the map is shown. */
  show(mission, ground, plan, view) {
    Object.assign(this, { mission, ground, plan, marked: null });
    const { bounds, halfSwath } = mission;
    this.move((viewport) => {
      Object.assign(viewport, { bounds, halfSwath, isFitted: !view }, view);
    });
  }

  /** Makes `change` to the viewport. */
  move(change) {
    change(this.viewport);
    this.redraw();
  }

  goTo(place, reach) {
    this.marked = place;
    this.move((viewport) => viewport.goTo(place, reach));
    this.element.scrollIntoView({ block: "nearest" });
    this.showPosition(this.viewport.middle());
  }

  showTime(time) {
    this.time = time;
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  redraw() {
    this.hasMoved = true;
    this.showTime(this.time);
  }

  draw(sharpness = Math.min(devicePixelRatio, SHARPEST)) {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const { ground, swath, still, moving, target } = this.sheets;
    if (this.hasMoved) {
      this.hasMoved = false;
      this.viewport.resize(this.element.clientWidth, this.element.clientHeight);
      for (const sheet of Object.values(this.sheets)) {
        sheet.clear(sharpness);
      }
      this.ground.draw(ground, this.shown);
      target.fill(this.ground.target, COLOURS.ink);
      this.ground.drawKeepOuts(still, this.shown);
      this.plan.drawStill(still, this.shown);
      this.drawMark(still);
      this.showScaleAndNorth();
    }
    swath.clear();
    if (this.shown.has("swath")) {
      this.plan.swath.draw(swath, this.plan.shareAt(this.time), target);
    }
    moving.clear();
    this.plan.drawMoving(moving, this.shown, this.time);
    this.onChange();
  }

  drawMark(sheet) {
    if (this.marked) {
      sheet.symbol(this.marked, 0, (context) => {
        Object.assign(context, { strokeStyle: COLOURS.ink, lineWidth: 2.5 });
        context.beginPath();
        context.arc(0, 0, RING_RADIUS, 0, 2 * Math.PI);
        context.stroke();
      });
    }
  }

  /** The map's own x and y at `place`, and where that is on the Earth, if it is known. */
  locate(place) {
    const { origin, earth } = this.mission;
    const [x, y] = place.map((metres, at) => origin[at] + metres);
    return { x, y, degrees: earth && onEarth(earth, x, y) };
  }

  showScaleAndNorth() {
    const metres = roundBelow(LONGEST_SCALE_BAR / this.viewport.scale);
    byId("scale").textContent = distanceText(metres);
    byId("scale").style.width = `${metres * this.viewport.scale}px`;
    const { degrees } = this.locate(this.viewport.centre);
    const [needle, name] = byId("north").children;
    needle.style.rotate = `${degrees?.north ?? 0}deg`;
    name.textContent = degrees ? "N" : "N (y)";
  }

  showPosition(pixel) {
    const { x, y, degrees } = this.locate(this.viewport.placeAt(pixel));
    const digits = Math.min(Math.max(Math.ceil(Math.log10(this.viewport.scale)), 0), 9);
    const metres = `x ${x.toFixed(digits)} m, y ${y.toFixed(digits)} m`;
    byId("pointer").textContent = degrees ? `${metres}\n${degreesText(degrees)}` : metres;
  }
}
