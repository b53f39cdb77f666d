/** @file Unpacks the data and wires the page together. */

/** @import { Data } from "#data" */
/** @import { Selection } from "#player" */
import { Camera } from "#camera";
import { Chart } from "#charts";
import { Controls } from "#controls";
import { unpack } from "#data";
import { counted, find, write } from "#dom";
import { legend } from "#glyphs";
import { Inspector } from "#inspector";
import { Backdrop, markRadius } from "#map";
import { Panel } from "#panel";
import { Player } from "#player";
import { Roads } from "#roads";
import { Run } from "#run";

/** @param {Data} data */
function introduce(data) {
  const fleets = new Set(data.runs.map((run) => counted(run.vehicles.length, "vehicle")));
  const same = data.runs.length > 1 ? "the same " : "";
  const facts = [
    [...fleets].join(" and "),
    same + counted(data.requests.length, "request"),
    `seed ${data.seed}`,
    data.scenario,
  ];
  document.title = `Replay: ${data.runs.map((run) => run.strategy).join(" beside ")}`;
  write("#title", data.title);
  write("#subtitle", facts.filter(Boolean).join(" · "));
  write("#caveat", data.caveat);
  write("#credit", data.credit);
  find("#legend", HTMLElement).append(...legend(data));
  for (const part of ["main", "aside"]) find(part, HTMLElement).hidden = false;
}

/** @param {Data} data */
function start(data) {
  const roads = new Roads(data);
  const runs = data.runs.map((run) => new Run(data, run, roads));
  const [camera, player] = [new Camera(roads.bounds), new Player(data.first_tick, data.last_tick)];
  introduce(data);

  const panels = runs.map((_, index) => new Panel(runs, index, camera, player));
  find("#panels", HTMLElement).append(...panels.map((panel) => panel.element));
  const { canvas } = panels[0];
  const measure = () => ([camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight]);
  measure();
  const charts = [
    new Chart("QoS: requests served so far (%)", ({ qos }) => 100 * qos, runs, player),
    new Chart("QoB: profit so far", ({ profit }) => profit, runs, player),
  ];
  find("#charts", HTMLElement).append(...charts.map((chart) => chart.element));

  /** @param {Selection} selection */
  function visit(selection) {
    const { kind, id } = selection;
    const time = player.position * data.tick_ms;
    if (kind === "request") {
      const { origin, released, close } = data.requests[id];
      const end = Math.max(close, ...runs.map((run) => run.own.results[id].dropoff ?? 0));
      if (time < released || time > end) player.seek(Math.ceil(released / data.tick_ms));
      camera.reveal(roads.nodes[origin]);
    } else {
      const run = runs.find(({ own }) => id < own.vehicles.length) ?? runs[0];
      camera.reveal(run.position(id, time));
    }
    player.select(selection);
  }

  const backdrop = new Backdrop();
  function drawMaps() {
    measure();
    const scenes = runs.map((run) => run.scene(player.position * data.tick_ms));
    const [radius, image] = [markRadius(scenes, camera), backdrop.image(roads, camera)];
    panels.forEach((panel, index) => panel.draw(scenes[index], radius, image));
  }
  const [inspector, controls] = [
    new Inspector(runs, player, visit),
    new Controls(data, player, camera, visit),
  ];
  player.views = [{ draw: drawMaps }, ...charts, inspector, controls];
}

try {
  const packed = find("#data", HTMLScriptElement);
  packed.remove();
  start(await unpack(packed.text));
} catch (error) {
  write("#subtitle", `This replay cannot be shown (${error}). Write it anew with odtsim replay.`);
  throw error;
}
