// A bar for each trip under the curve, from its launch to its return.

import { byId, svgElement } from "./dom.js";
import { durationText } from "./words.js";

/** In pixels: of a vehicle's row, and of them all. */
const TRIP_ROW = 7;
const MOST_TRIP_ROWS = 70;

export function showTrips({ routes, given }) {
  const vehicles = routes.at(-1).vehicle + 1;
  const bar = ({ vehicle, times, colour, owner }) => {
    const [launch, end] = [times[0], times.at(-1)];
    const shape = { x: launch, y: vehicle + 0.15, width: end - launch, height: 0.7, fill: colour };
    const title = svgElement("title", {});
    title.textContent = `${owner.name}: ${durationText(launch)} to ${durationText(end)}`;
    const rectangle = svgElement("rect", shape);
    rectangle.append(title);
    return rectangle;
  };
  const chart = svgElement("svg", {
    viewBox: `0 0 ${given.duration || 1} ${vehicles}`,
    preserveAspectRatio: "none",
    height: Math.min(vehicles * TRIP_ROW, MOST_TRIP_ROWS),
    role: "img",
    "aria-label": "When each vehicle is under way",
  });
  chart.append(...routes.filter(({ owner }) => owner).map(bar));
  byId("trips").replaceChildren(chart);
  byId("trips").hidden = routes.length === 1;
}
