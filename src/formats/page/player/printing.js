// On paper the map shows the whole mission at its end. A canvas is printed as it was last drawn, so
// it is drawn for the paper's size first.

import { blankCanvas, byId } from "./dom.js";

/** In the page's pixels. Both A4 and Letter hold this. */
const PAPER_WIDTH = 700;
const PAPER_HEIGHTS = [260, 620];
const PAPER_SHARPNESS = 3;

/** Chromium prints nothing of a canvas that was resized for the paper, so they are copied to one. */
function flattened(map) {
  const sheets = map.element.querySelectorAll("canvas");
  const paper = blankCanvas(sheets[0].width, sheets[0].height);
  for (const sheet of sheets) {
    paper.drawImage(sheet, 0, 0);
  }
  paper.canvas.id = "paper";
  return paper.canvas;
}

export function prepareForPrinting(map, timeline) {
  let onScreen = null;
  addEventListener("beforeprint", () => {
    const { centre, scale, isFitted } = map.viewport;
    onScreen ??= { view: { centre, scale, isFitted }, share: timeline.share };
    const [left, bottom, right, top] = map.viewport.bounds;
    const tall = (PAPER_WIDTH * (top - bottom)) / (right - left);
    const height = Math.min(Math.max(tall, PAPER_HEIGHTS[0]), PAPER_HEIGHTS[1]);
    map.element.style.cssText = `flex: none; width: ${PAPER_WIDTH}px; height: ${height}px`;
    timeline.pause();
    timeline.show(1);
    map.move((viewport) => viewport.fit());
    map.draw(PAPER_SHARPNESS);
    byId("paper")?.remove();
    map.element.append(flattened(map));
  });
  addEventListener("afterprint", () => {
    byId("paper")?.remove();
    map.element.style.cssText = "";
    map.move((viewport) => Object.assign(viewport, onScreen?.view));
    timeline.show(onScreen?.share ?? 1);
    onScreen = null;
  });
}
