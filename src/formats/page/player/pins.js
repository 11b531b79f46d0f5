// Letters on the map for the places that the report lists, so that they can be found on paper.

import { COLOURS } from "./palette.js";

/** In pixels. A letter stands beside its place, so as not to hide it. */
const PIN_DISTANCES = [26, 46];
const PIN_ROOM = 20;
const LEADER_GAP = 4;
const PIN_DIRECTIONS = [1, 3, 7, 5, 0, 2, 4, 6].map((eighth) => (eighth * Math.PI) / 4);
const MOST_PINS = 150;

function letters(number) {
  const last = String.fromCharCode(65 + (number % 26));
  return number < 26 ? last : letters(Math.floor(number / 26) - 1) + last;
}

/** Gives a `pin` to each of `findings` that has a place, and returns those. */
export function pinned(findings) {
  const placed = findings.filter(({ place }) => place).slice(0, MOST_PINS);
  for (const [number, finding] of placed.entries()) {
    finding.pin = letters(number);
  }
  return placed;
}

export function drawPins(sheet, findings) {
  const { viewport } = sheet;
  const taken = [];
  const isOnScreen = ([x, y], room) =>
    Math.min(x, y, viewport.width - x, viewport.height - y) >= room;
  const isFree = ({ at }) =>
    isOnScreen(at, PIN_ROOM / 2) &&
    taken.every(([x, y]) => Math.hypot(x - at[0], y - at[1]) > PIN_ROOM);
  for (const { place, pin } of findings) {
    const [x, y] = viewport.pixelOf(place);
    const beside = (distance) => (angle) => ({
      angle,
      distance,
      at: [x + distance * Math.cos(angle), y - distance * Math.sin(angle)],
    });
    const choices = PIN_DISTANCES.flatMap((distance) => PIN_DIRECTIONS.map(beside(distance)));
    const { angle, distance, at } = choices.find(isFree) ?? choices[0];
    if (isOnScreen([x, y], 0)) {
      taken.push(at);
      sheet.symbol(place, angle, (context) => {
        Object.assign(context, { strokeStyle: COLOURS.ink, lineWidth: 1.5 });
        context.stroke(new Path2D(`M${LEADER_GAP} 0H${distance}`));
      });
      sheet.badge(viewport.placeAt(at), pin, COLOURS.paper, COLOURS.ink);
    }
  }
}
