// Reads the mission that is in the page, and sets the page up.

import { Address, readAddress } from "./address.js";
import { byId, element } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { Ground } from "./ground.js";
import { Layers } from "./layers.js";
import { MapView } from "./map.js";
import { Plan } from "./plan.js";
import { prepareForPrinting } from "./printing.js";
import { showComparison, showReport } from "./report.js";
import { Timeline } from "./timeline.js";

class Player {
  /** The numbers of the map and of the plan that are shown. */
  chosen = [];

  constructor(maps, grounds) {
    this.maps = maps;
    this.grounds = grounds;
    this.address = new Address(() => this.state());
    this.map = new MapView(() => this.address.update());
    this.layers = new Layers(this.map);
    const durations = maps.flatMap(({ plans }) => plans.map((plan) => plan.duration));
    this.timeline = new Timeline(this.map, Math.max(...durations));
  }

  state() {
    const [map, plan] = this.chosen;
    const { centre, scale, isFitted } = this.map.viewport;
    return {
      map,
      plan: plan > 0 ? this.maps[map].plans[plan].name : null,
      share: this.timeline.share,
      view: isFitted ? null : { centre, scale },
      hidden: [...this.layers.hidden],
    };
  }

  /** Every change of map or plan comes through the address, so the controls always agree with it. */
  showAddress() {
    const { map: wantedMap, plan: name, share, view, hidden } = readAddress();
    const mapNumber = this.maps[wantedMap] ? wantedMap : 0;
    const [given, ground] = [this.maps[mapNumber], this.grounds[mapNumber]];
    const planNumber = Math.max(
      given.plans.findIndex((plan) => plan.name === name),
      0,
    );
    const plan = new Plan(given.plans[planNumber], given, ground.swathColour());
    this.address.hold();
    this.chosen = [mapNumber, planNumber];
    this.map.show(given, ground, plan, view);
    this.layers.offer(plan, hidden);
    this.timeline.use(plan, share);
    showReport(plan, (finding) => this.goTo(finding));
    byId("maps").value = mapNumber;
    for (const [number, button] of byId("plans").querySelectorAll("input").entries()) {
      button.checked = number === planNumber;
    }
  }

  choose(changes) {
    this.address.go(changes);
    this.showAddress();
  }

  goTo({ place, reach, time }) {
    if (time !== null) {
      this.timeline.goTo(time);
    }
    if (place) {
      this.map.goTo(place, reach);
    }
  }

  offerChoices() {
    const option = ({ name }) => {
      const onchange = () => this.choose({ plan: name });
      const properties = { type: "radio", name: "plan", autocomplete: "off", onchange };
      return element("label", {}, element("input", properties), name);
    };
    byId("plans").append(...this.maps[0].plans.map(option));
    byId("plans").hidden = false;
    byId("maps").append(...this.maps.map(({ name }, value) => element("option", { value }, name)));
    byId("maps").onchange = ({ target }) => this.choose({ map: Number(target.value), view: null });
    byId("maps-label").hidden = this.maps.length === 1;
  }
}

async function start() {
  const { maps, comparison } = JSON.parse(byId("mission").textContent);
  const player = new Player(maps, await Promise.all(maps.map(Ground.of)));
  document.querySelector("main").hidden = false;
  if (comparison) {
    player.offerChoices();
    showComparison(comparison, maps[0].plans);
  }
  player.showAddress();
  addEventListener("popstate", () => player.showAddress());
  listenForGestures(player.map, () => player.timeline.toggle());
  prepareForPrinting(player.map, player.timeline);
  player.map.draw();
  document.body.dataset.state = "ready";
}

start().catch((error) => {
  byId("verdict").textContent = `This browser cannot show the mission (${error}); try a newer one.`;
  throw error;
});
