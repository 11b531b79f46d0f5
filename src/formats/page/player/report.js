// The words beside the map.

import { byId, element } from "./dom.js";

function tableRow([name, value]) {
  return element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, value));
}

function listFindings(id, findings, className, map) {
  const item = ({ text, position, isDanger, place, reach }) => {
    const onclick = () => map.goTo(place, reach);
    const content = place ? element("button", { type: "button", onclick }, text) : text;
    const detail = position ? element("small", {}, position) : "";
    return element("li", { className: isDanger ? "danger" : className }, content, detail);
  };
  const list = byId(id);
  list.replaceChildren();
  for (const finding of findings) {
    list.append(item(finding));
  }
  if (findings.length === 0) {
    list.append(element("li", {}, "None."));
  }
}

export function showReport(plan, map) {
  const isUnsound = plan.warnings.some(({ isDanger }) => isDanger);
  Object.assign(byId("verdict"), {
    textContent: plan.verdict,
    className: isUnsound ? "danger" : "",
  });
  listFindings("warnings", plan.warnings, "warning", map);
  listFindings("places", plan.places, "", map);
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
  table.append(element("caption", {}, caption), element("tr", {}, element("td", {}), ...heads));
  table.append(...plans.map(row));
  table.closest("section").hidden = false;
}
