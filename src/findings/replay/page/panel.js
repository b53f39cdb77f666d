/** @file One run's map, with its figures above it and what the mouse does on it. */

/** @import { Camera } from "#camera" */
/** @import { Target } from "#map" */
/** @import { Player } from "#player" */
/** @import { Run, Scene } from "#run" */
import { blank, counted, find, instantiate, percent, write } from "#dom";
import { RUN_STROKES } from "#glyphs";
import { Painter } from "#map";

const CLICK_WITHIN_PX = 14;
const DRAG_FROM_PX = 4;

/**
 * Makes a heading name a run, beside the line that stands for it.
 * @param {HTMLElement} heading
 * @param {Run[]} runs
 * @param {number} index
 */
export function nameRun(heading, runs, index) {
  const { strategy, vehicles } = runs[index].own;
  const fleetsDiffer = runs.some((run) => run.own.vehicles.length !== vehicles.length);
  heading.textContent = fleetsDiffer ? `${strategy} × ${vehicles.length}` : strategy;
  heading.className = "run-name";
  heading.style.setProperty("--colour", RUN_STROKES[index].colour);
  heading.style.setProperty("--stroke", RUN_STROKES[index].dash ? "dashed" : "solid");
  return heading;
}

export class Panel {
  /** @type {Target[]} */
  #targets = [];

  /**
   * @param {Run[]} runs
   * @param {number} index
   * @param {Camera} camera
   * @param {Player} player
   */
  constructor(runs, index, camera, player) {
    this.run = runs[index];
    this.camera = camera;
    this.player = player;
    this.element = find(".panel", HTMLElement, instantiate("#panel"));
    this.element.classList.toggle("with-channel", this.run.data.bytes_per_tick !== null);
    this.canvas = find("canvas", HTMLCanvasElement, this.element);
    const heading = nameRun(find("h2", HTMLElement, this.element), runs, index);
    heading.title = `run ${this.run.own.id}`;
    this.canvas.ariaLabel = `Map of the run under ${this.run.own.strategy}`;
    this.#listen();
    new ResizeObserver(() => player.refresh()).observe(this.canvas);
  }

  #listen() {
    const { canvas, camera, player } = this;
    /** @type {{x: number, y: number, dragged: boolean} | undefined} */
    let press;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = { x: event.offsetX, y: event.offsetY, dragged: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      const { offsetX: x, offsetY: y } = event;
      if (!press) return this.#hover(event);
      if (!press.dragged && Math.hypot(x - press.x, y - press.y) < DRAG_FROM_PX) return;
      camera.pan(x - press.x, y - press.y);
      press = { x, y, dragged: true };
      player.refresh();
    });
    canvas.addEventListener("pointerup", (event) => {
      if (press && !press.dragged) player.select(this.#targetOf(event));
      press = undefined;
    });
    canvas.addEventListener("pointercancel", () => (press = undefined));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      camera.magnify(Math.exp(-pixels / 400), { x: event.offsetX, y: event.offsetY });
      player.refresh();
    });
  }

  /** @param {PointerEvent} event */
  #hover(event) {
    const target = this.#targetOf(event);
    this.canvas.style.cursor = target ? "pointer" : "";
    const number = target?.kind === "request" ? this.run.data.requests[target.id].id : target?.id;
    this.canvas.title = target ? `${target.kind} ${number}` : "";
  }

  /** @param {PointerEvent} event */
  #targetOf({ offsetX, offsetY }) {
    let [nearest, within] = [/** @type {Target | undefined} */ (undefined), CLICK_WITHIN_PX];
    for (const target of this.#targets) {
      const distance = Math.hypot(target.at.x - offsetX, target.at.y - offsetY);
      if (distance <= within) [nearest, within] = [target, distance];
    }
    return nearest?.selection;
  }

  /**
   * @param {Scene} scene
   * @param {number} radius
   * @param {CanvasImageSource} roads
   */
  draw(scene, radius, roads) {
    const { run, camera, player, canvas } = this;
    const painter = new Painter(blank(canvas), run, scene, camera, player, radius);
    this.#targets = painter.paint(roads);

    const { requests, served, qos, profit, pulls } = run.totals(player.tick);
    write(".served", `${served} / ${requests}`, this.element);
    write(".pulls", `${pulls}`, this.element);
    write(".qos", percent(qos), this.element);
    write(".qob", profit.toFixed(2).replace("-", "−"), this.element);
    write(".census", this.#census(scene), this.element);
  }

  /** @param {Scene} scene */
  #census({ cars, calls }) {
    const vehicles = ["idle", "fetching", "carrying"].map(
      (activity) => `${cars.filter((car) => car.activity === activity).length} ${activity}`,
    );
    const waiting = calls.filter((call) => call.standing !== "missed").length;
    const { sets } = this.run.radio(this.player.tick);
    const radio = this.run.own.central ? "no radio" : counted(sets, "connected set");
    const rarer = { "off shift": "off shift", errand: "on an errand", charging: "charging" };
    for (const [activity, words] of Object.entries(rarer)) {
      const count = cars.filter((car) => car.activity === activity).length;
      if (count > 0) vehicles.push(`${count} ${words}`);
    }
    const loads = cars.flatMap(({ id }) => this.run.load(id, this.player.tick) ?? []);
    const highest = loads.reduce((a, b) => Math.max(a, b), 0);
    const channel = loads.length > 0 ? [`channel up to ${percent(highest)} busy`] : [];
    return [...vehicles, `${waiting} waiting`, radio, ...channel].join(" · ");
  }
}
