// The key to the map, whose entries switch its layers.

import { drawCurrentArrow } from "./current.js";
import { blankCanvas, byId, element } from "./dom.js";
import { COLOURS, HATCHES, routeColour, STROKES, SWATH_OPACITY } from "./palette.js";
import { drawDanger, drawStart, REGION_OUTLINE } from "./plan.js";

/** In pixels, as in the styles. Samples are drawn about their middle. */
const SAMPLE_WIDTH = 28;
const SAMPLE_HEIGHT = 16;
const STRETCH_NAMES = {
  lane: "Lanes",
  lap: "Laps",
  "cross-line": "Cross lines",
  turn: "Turns",
  transit: "Transits",
  track: "Track",
};

function filled(paint, opacity = 1) {
  return (context) => {
    paint.setTransform?.(new DOMMatrix());
    Object.assign(context, { fillStyle: paint, globalAlpha: opacity });
    context.fillRect(-SAMPLE_WIDTH / 2, -SAMPLE_HEIGHT / 2, SAMPLE_WIDTH, SAMPLE_HEIGHT);
  };
}

function lined({ width, dashes = [], opacity = 1 }, colour) {
  return (context) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    context.setLineDash(dashes);
    context.stroke(new Path2D(`M${-SAMPLE_WIDTH / 2} 0h${SAMPLE_WIDTH}`));
  };
}

function ramp([shallow, deep]) {
  return (context) => {
    const gradient = context.createLinearGradient(-SAMPLE_WIDTH / 2, 0, SAMPLE_WIDTH / 2, 0);
    gradient.addColorStop(0, shallow);
    gradient.addColorStop(1, deep);
    filled(gradient)(context);
  };
}

/** Each has the name of its layer unless it is always on, a label, and what draws its sample. */
function keyEntries(ground, plan) {
  const { given } = plan;
  const { depths } = ground;
  const kinds = new Set(plan.routes.flatMap((route) => [...route.lines.keys()]));
  const stretches = Object.entries(STRETCH_NAMES).map(
    ([kind, name]) => kinds.has(kind) && [kind, name, lined(STROKES[kind], routeColour(0))],
  );
  const entries = [
    ...stretches,
    given.planned.length && ["planned", "Plan", lined(STROKES.planned, COLOURS.ink)],
    ["swath", "Swath", filled(ground.swathColour(), SWATH_OPACITY)],
    given.swath.steps[0].length && [null, "Seen before", filled(COLOURS.seenBefore, SWATH_OPACITY)],
    ["gaps", "Gaps", filled(COLOURS.gap)],
    ["unreachable", "Unreachable", filled(HATCHES.unreachable)],
    ground.keepOuts && ["keep-outs", "Keep-outs", filled(HATCHES.keepOut)],
    given.regions.length && ["regions", "Regions", lined(REGION_OUTLINE, COLOURS.ink)],
    given.current && [
      "current",
      `Current, up to ${given.current.strongest.toPrecision(2)} m/s`,
      (context) => drawCurrentArrow(context, SAMPLE_WIDTH),
    ],
    ground.chart && ["chart", "Chart"],
    depths && ["depths", `Depth, ${depths.range.join(" to ")} m`, ramp(depths.colours)],
    depths && [null, "Too shallow", filled(depths.tooShallow)],
    !ground.chart && [null, "Blocked", filled(COLOURS.blocked)],
    [null, "Start", drawStart],
    plan.dangers.length && [null, "Unsafe", drawDanger],
  ];
  return entries.filter(Boolean);
}

function sample(draw) {
  const context = blankCanvas(2 * SAMPLE_WIDTH, 2 * SAMPLE_HEIGHT);
  context.transform(2, 0, 0, 2, SAMPLE_WIDTH, SAMPLE_HEIGHT);
  draw(context);
  return context.canvas;
}

export class Layers {
  /** Those that the user has switched off stay so for another plan. */
  hidden = new Set();

  constructor(map) {
    this.map = map;
  }

  checkbox(name) {
    const box = element("input", { type: "checkbox", name, checked: !this.hidden.has(name) });
    const apply = () => {
      this.hidden[box.checked ? "delete" : "add"](name);
      this.map.shown[box.checked ? "add" : "delete"](name);
      this.map.redraw();
    };
    box.addEventListener("change", apply);
    apply();
    return box;
  }

  offer(plan) {
    const entry = ([name, label, draw]) =>
      element("label", {}, name ? this.checkbox(name) : "", draw ? sample(draw) : "", label);
    const list = byId("layers");
    list.replaceChildren(list.firstChild, ...keyEntries(this.map.ground, plan).map(entry));
  }
}
