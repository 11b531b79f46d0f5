// Moves the map by mouse, by fingers and by keys.

import { byId } from "./dom.js";

const ZOOM_STEP = 1.6;
/** In pixels: a key's step, and the turn of a wheel that doubles the scale. */
const PAN_STEP = 80;
const WHEEL_DOUBLING = 250;
/** Pixels in each of a wheel's units: a pixel, a line and a page. */
const WHEEL_UNITS = [1, 30, 300];

const zoomIn = (viewport) => viewport.zoom(ZOOM_STEP);
const zoomOut = (viewport) => viewport.zoom(1 / ZOOM_STEP);
const fitAll = (viewport) => viewport.fit();
const KEYS = {
  ArrowLeft: (viewport) => viewport.pan(PAN_STEP, 0),
  ArrowRight: (viewport) => viewport.pan(-PAN_STEP, 0),
  ArrowUp: (viewport) => viewport.pan(0, PAN_STEP),
  ArrowDown: (viewport) => viewport.pan(0, -PAN_STEP),
  "+": zoomIn,
  "=": zoomIn,
  "-": zoomOut,
  0: fitAll,
};

function pixelOf(event, map) {
  const { left, top } = map.element.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** The middle of the pointers that are down, and how far apart the first two are. */
function grip(pointers) {
  const [first, second = first] = pointers.values();
  return {
    middle: first.map((value, at) => (value + second[at]) / 2),
    spread: Math.hypot(first[0] - second[0], first[1] - second[1]),
  };
}

function listenToPointers(map) {
  const pointers = new Map();
  map.element.addEventListener("pointerdown", (event) => {
    if (event.button === 0 && !event.target.closest("button")) {
      map.element.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, pixelOf(event, map));
      map.showPosition(pixelOf(event, map));
    }
  });
  map.element.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  map.element.addEventListener("pointermove", (event) => {
    if (pointers.has(event.pointerId)) {
      const before = grip(pointers);
      const { middle, spread } = grip(pointers.set(event.pointerId, pixelOf(event, map)));
      map.move((viewport) => {
        viewport.pan(middle[0] - before.middle[0], middle[1] - before.middle[1]);
        viewport.zoom(before.spread > 0 && spread > 0 ? spread / before.spread : 1, middle);
      });
    }
    map.showPosition(pixelOf(event, map));
  });
  const turn = (event) => {
    event.preventDefault();
    const factor = 2 ** ((-event.deltaY * WHEEL_UNITS[event.deltaMode]) / WHEEL_DOUBLING);
    map.move((viewport) => viewport.zoom(factor, pixelOf(event, map)));
  };
  map.element.addEventListener("wheel", turn, { passive: false });
}

export function listenForGestures(map, togglePlay) {
  listenToPointers(map);
  map.element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    if (KEYS[event.key]) {
      event.preventDefault();
      map.move(KEYS[event.key]);
      map.showPosition(map.viewport.middle());
    } else if (event.key === " " && event.target === map.element) {
      event.preventDefault();
      togglePlay();
    }
  });
  byId("zoom-in").addEventListener("click", () => map.move(zoomIn));
  byId("zoom-out").addEventListener("click", () => map.move(zoomOut));
  byId("fit").addEventListener("click", () => map.move(fitAll));
}
