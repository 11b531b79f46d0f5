// The words beside the map.

import { byId, element } from "./dom.js";
import { dateText } from "./words.js";

function tableRow([name, value]) {
  return element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, value));
}

/** A list that `isOptional` is left out if it is empty. */
function listFindings(id, findings, goTo, { className = "", isOptional = false }) {
  const item = (finding) => {
    const { text, position, isDanger, place, time, pin } = finding;
    const onclick = () => goTo(finding);
    const leadsSomewhere = place || time !== null;
    return element(
      "li",
      { className: isDanger ? "danger" : className },
      pin ? element("b", { className: "pin" }, pin) : "",
      leadsSomewhere ? element("button", { type: "button", onclick }, text) : text,
      position && !className ? element("small", {}, position) : "",
    );
  };
  const items = findings.length > 0 ? findings.map(item) : [element("li", {}, "None.")];
  byId(id).replaceChildren(...items);
  byId(id).closest("section").hidden = isOptional && findings.length === 0;
}

export function showReport({ given: plan }, goTo) {
  const isUnsound = plan.warnings.some(({ isDanger }) => isDanger);
  Object.assign(byId("verdict"), {
    textContent: plan.verdict,
    className: isUnsound ? "danger" : "",
  });
  byId("departure").textContent =
    plan.departure === null ? "" : `Departure ${dateText(plan.departure)} · `;
  listFindings("warnings", plan.warnings, goTo, { className: "warning" });
  listFindings("places", plan.places, goTo, {});
  listFindings("keep-outs", plan.keepOuts, goTo, { isOptional: true });
  listFindings("schedule", plan.schedule, goTo, { isOptional: true });
  byId("figures").replaceChildren(...plan.figures.map(tableRow));
  byId("settings").replaceChildren(...plan.settings.map(tableRow));
  byId("notes").textContent = plan.notes.join(" ");
  Object.assign(byId("command"), { textContent: plan.command, hidden: !plan.command });
}

/** A row for each plan, with a column for each figure. */
export function showComparison({ caption, columns }, plans) {
  const cell = ({ text, share }) => {
    const bar = element("div", { className: "bar" });
    bar.style.width = `${100 * share}%`;
    return element("td", {}, text, bar);
  };
  const heads = columns.map(({ title }) =>
    element("th", { scope: "col" }, title.replace(" ", "\n")),
  );
  const row = ({ name }, index) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, name),
      ...columns.map(({ cells }) => cell(cells[index])),
    );
  const table = byId("comparison");
  byId("caption").textContent = caption;
  table.append(element("tr", {}, element("td", {}), ...heads));
  table.append(...plans.map(row));
  table.closest("section").hidden = false;
}
