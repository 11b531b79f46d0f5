// Reads the mission that is in the page, and sets the page up.

import { byId, element } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { Ground } from "./ground.js";
import { Layers } from "./layers.js";
import { MapView } from "./map.js";
import { Plan } from "./plan.js";
import { prepareForPrinting } from "./printing.js";
import { showComparison, showReport } from "./report.js";
import { Timeline } from "./timeline.js";

function offerPlans(plans, choose) {
  const option = (plan, index) => {
    const properties = { type: "radio", name: "plan", checked: index === 0 };
    const button = element("input", { ...properties, onchange: () => choose(plan) });
    return element("label", {}, button, plan.name);
  };
  byId("plans").append(...plans.map(option));
  byId("plans").hidden = false;
}

async function start() {
  const mission = JSON.parse(byId("mission").textContent);
  const ground = await Ground.of(mission);
  document.querySelector("main").hidden = false;
  const map = new MapView(mission, ground);
  const layers = new Layers(map);
  const timeline = new Timeline(map, Math.max(...mission.plans.map((plan) => plan.duration)));
  const choose = (plan) => {
    map.plan = new Plan(plan, mission, ground.swathColour());
    map.marked = null;
    layers.offer(map.plan);
    timeline.use(plan);
    showReport(plan, map);
  };
  if (mission.comparison) {
    offerPlans(mission.plans, choose);
    showComparison(mission.comparison, mission.plans);
  }
  choose(mission.plans[0]);
  listenForGestures(map, () => timeline.toggle());
  prepareForPrinting(map, timeline);
  map.draw();
  document.body.dataset.state = "ready";
}

start().catch((error) => {
  byId("verdict").textContent = `This browser cannot show the mission (${error}); try a newer one.`;
  throw error;
});
