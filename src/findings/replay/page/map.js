/** @file Draws one moment of a run. */

/** @import { Camera } from "#camera" */
/** @import { Pen } from "#glyphs" */
/** @import { Player, Selection } from "#player" */
/** @import { Point, Roads } from "#roads" */
/** @import { Run, Scene } from "#run" */
import { blank } from "#dom";
import {
  INK,
  MUTED,
  STROKES,
  arrow,
  disc,
  glow,
  label,
  lines,
  mast,
  request,
  site,
  vehicle,
} from "#glyphs";
import { LINGER_TICKS } from "#run";

/** @typedef {{at: Point, selection: Selection}} Target */

/** Of links, claims or bids in view. Beyond it they hide the map, and wait for a closer zoom. */
const MOST_LINES = { radio: 2500, claims: 150, bids: 300 };
const MOST_MARKED_SOURCES = 200;
const FADED = 0.25;
/** Vehicles drawn smaller than this are so crowded that they cover their radio links. */
const SMALLEST_WITH_RADIO_PX = 2.2;

/** The roads, drawn once for each view. */
export class Backdrop {
  #canvas = document.createElement("canvas");
  #view = "";

  /**
   * @param {Roads} roads
   * @param {Camera} camera
   */
  image(roads, camera) {
    const { width, height, scale, centre, projection } = camera;
    const view = [width, height, scale, centre.x, centre.y, devicePixelRatio].join();
    if (view === this.#view) return this.#canvas;
    this.#view = view;
    const [pen, origin] = [blank(this.#canvas, width, height), projection({ x: 0, y: 0 })];
    pen.save();
    pen.transform(scale, 0, 0, -scale, origin.x, origin.y);
    pen.strokeStyle = STROKES.road.colour;
    pen.lineWidth = Math.min(Math.max(7 * scale, 0.6), STROKES.road.width) / scale;
    pen.stroke(roads.outline);
    pen.restore();
    const sources = roads.sources.map(projection).filter((at) => camera.shows(at));
    for (const at of sources.length <= MOST_MARKED_SOURCES ? sources : []) {
      disc(pen, at, 3, { fill: "white", edge: { colour: "#98a1ad", width: 1.3 } });
    }
    return this.#canvas;
  }
}

/**
 * Marks shrink as the view fills up, alike in all panels.
 * @param {Scene[]} scenes
 * @param {Camera} camera
 */
export function markRadius(scenes, camera) {
  const project = camera.projection;
  const inView = scenes.map(
    ({ cars }) => cars.filter(({ at }) => camera.shows(project(at))).length,
  );
  const room = Math.sqrt((camera.width * camera.height) / Math.max(...inView, 1));
  return Math.min(Math.max(room / 9, 1.8), 9.5);
}

export class Painter {
  /**
   * @param {Pen} pen
   * @param {Run} run
   * @param {Scene} scene
   * @param {Camera} camera
   * @param {Player} player
   * @param {number} radius of a vehicle's mark
   */
  constructor(pen, run, scene, camera, player, radius) {
    this.pen = pen;
    this.run = run;
    this.scene = scene;
    this.camera = camera;
    this.player = player;
    this.project = camera.projection;
    this.time = player.position * run.data.tick_ms;
    this.radius = radius;
    /** By vehicle, on the screen. */
    this.cars = this.#spreadOut(scene.cars.map((car) => this.project(car.at)));
    /** By waiting request, on the screen. */
    this.calls = this.#fanOut();
  }

  /**
   * Vehicles at one point move apart, so that each can be seen and clicked.
   * @param {Point[]} places
   */
  #spreadOut(places) {
    /** @type {Map<string, number>} */
    const taken = new Map();
    return places.map((at) => {
      const key = `${Math.round(at.x)},${Math.round(at.y)}`;
      const before = taken.get(key) ?? 0;
      taken.set(key, before + 1);
      return before === 0 ? at : orbit(at, 1.5 * this.radius, before + 2);
    });
  }

  /** The requests of a source stand round it. */
  #fanOut() {
    /** @type {Map<number, number>} */
    const taken = new Map();
    const places = this.scene.calls.map(({ id }) => {
      const { origin } = this.run.data.requests[id];
      const before = taken.get(origin) ?? 0;
      taken.set(origin, before + 1);
      return /** @type {const} */ ([id, orbit(this.#node(origin), 2 * this.radius, before)]);
    });
    return new Map(places);
  }

  /** @param {number} node */
  #node(node) {
    return this.project(this.run.roads.nodes[node]);
  }

  /** @param {number} id */
  #request(id) {
    return this.calls.get(id) ?? this.#node(this.run.data.requests[id].origin);
  }

  /** @param {Point[][]} paths */
  #visible(paths) {
    return paths.filter((path) => path.some((at) => this.camera.shows(at)));
  }

  /**
   * @param {CanvasImageSource} roads
   * @returns {Target[]} what can be clicked
   */
  paint(roads) {
    const { pen, camera, player } = this;
    const showsRadio = player.layers.radio && this.radius > SMALLEST_WITH_RADIO_PX;
    if (showsRadio) this.#sets();
    if (player.layers.radio) this.#loads();
    pen.drawImage(roads, 0, 0, camera.width, camera.height);
    if (showsRadio) this.#links();
    if (player.layers.radio) this.#units();
    this.#sites();
    this.#repositioning();
    this.#claims();
    if (player.layers.bids) this.#bids();
    const targets = this.#marks();
    if (player.layers.bids) this.#pulls();
    const { kind, id = 0 } = player.selection ?? {};
    if (kind === "request") this.#focusOnRequest(id);
    if (kind === "vehicle" && id < this.cars.length) this.#focusOnVehicle(id);
    this.#scaleBar();
    return targets;
  }

  /** @param {[number, number][]} links */
  #between(links) {
    /** @param {number} id */
    const station = (id) => this.cars[id] ?? this.project(this.run.relays[id - this.cars.length]);
    return this.#visible(links.map((link) => link.map(station)));
  }

  #sets() {
    const { links, skeleton } = this.run.radio(this.player.tick);
    const paths = this.#between(links.length <= 400 ? links : skeleton);
    const style = { ...STROKES.set, width: 3.6 * this.radius };
    for (const path of paths) lines(this.pen, [path], style);
  }

  #links() {
    const { links, skeleton } = this.run.radio(this.player.tick);
    const all = this.#between(links);
    const paths = all.length <= MOST_LINES.radio ? all : this.#between(skeleton);
    for (const path of paths) lines(this.pen, [path], STROKES.radio);
  }

  #loads() {
    this.cars.forEach((at, id) => {
      const load = this.run.load(id, this.player.tick);
      if (load !== undefined && this.camera.shows(at)) glow(this.pen, at, this.radius, load);
    });
  }

  #units() {
    if (this.run.own.central) return;
    // Larger than a vehicle, which may stand on it.
    for (const at of this.run.roads.units) {
      mast(this.pen, this.project(at), Math.max(1.4 * this.radius, 4));
    }
  }

  #sites() {
    const [{ chargers, vehicles }, size] = [this.run.own, Math.max(1.4 * this.radius, 5)];
    for (const [source] of chargers) site(this.pen, this.#node(source), size, "charger");
    for (const depot of new Set(vehicles.flatMap(({ depot }) => depot ?? []))) {
      site(this.pen, this.#node(depot), 1.3 * size, "depot");
    }
  }

  #repositioning() {
    const paths = this.#visible(
      this.scene.cars.flatMap(({ id, target }) =>
        target === undefined ? [] : [[this.cars[id], this.#node(target)]],
      ),
    );
    if (paths.length <= MOST_LINES.claims) lines(this.pen, paths, STROKES.reposition);
  }

  #claims() {
    const claims = this.scene.calls.flatMap(({ id, holders }) =>
      holders.map((holder) => [this.cars[holder], this.#request(id)]),
    );
    const paths = this.#visible(claims);
    if (paths.length <= MOST_LINES.claims) lines(this.pen, paths, STROKES.claim);
  }

  #bids() {
    const bids = this.run.bids.between(this.time - this.run.data.tick_ms, this.time);
    for (const kind of /** @type {const} */ (["bid", "pull_bid"])) {
      const ofKind = bids.filter((bid) => bid.kind === kind);
      const paths = this.#visible(
        ofKind.map((bid) => [this.cars[bid.vehicle], this.#request(bid.request)]),
      );
      if (paths.length > MOST_LINES.bids) continue;
      const width = STROKES[kind].width * Math.min(this.radius / 5, 1);
      this.pen.globalAlpha = Math.min(Math.sqrt(25 / (paths.length + 1)), 1);
      lines(this.pen, paths, { ...STROKES[kind], width });
    }
    this.pen.globalAlpha = 1;
  }

  #pulls() {
    const { pen, radius, time } = this;
    const linger = LINGER_TICKS * this.run.data.tick_ms;
    const style = { ...STROKES.pull, width: Math.min(STROKES.pull.width, radius / 2.5) };
    for (const pull of this.run.pulls.between(time - linger, time)) {
      const [from, to] = [this.cars[pull.holder ?? pull.vehicle], this.cars[pull.vehicle]];
      pen.globalAlpha = 1 - (0.8 * (time - pull.time)) / linger;
      arrow(pen, toward(from, to, radius + 1), to, style, radius + 3);
    }
    pen.globalAlpha = 1;
  }

  /** The vehicles that know of the selected request, or the requests known to the selected vehicle. */
  #informed() {
    const { selection, tick } = this.player;
    if (!selection || this.run.own.central) return {};
    const { kind, id } = selection;
    if (kind === "vehicle") return { requests: new Set(this.run.knownTo(id, tick)) };
    return this.calls.has(id) ? { vehicles: new Set(this.run.hearers(id, tick)) } : {};
  }

  #marks() {
    const { requests, vehicles } = this.#informed();
    /** @type {Target[]} */
    const targets = [];
    for (const { id, standing } of this.scene.calls) {
      const [at, { open, close }] = [this.#request(id), this.run.data.requests[id]];
      if (!this.camera.shows(at)) continue;
      const left = this.time < open ? undefined : (close - this.time) / (close - open || 1);
      this.pen.globalAlpha = requests?.has(id) === false ? FADED : 1;
      request(this.pen, at, Math.max(this.radius * 0.95, 2.4), standing, left);
      targets.push({ at, selection: { kind: "request", id } });
    }
    for (const car of this.scene.cars) {
      const at = this.cars[car.id];
      if (!this.camera.shows(at)) continue;
      this.pen.globalAlpha = vehicles?.has(car.id) === false ? FADED : 1;
      vehicle(this.pen, at, this.radius, car);
      if (this.run.own.vehicles[car.id].cellular && !this.run.own.central) {
        mast(this.pen, { x: at.x + this.radius, y: at.y - this.radius }, this.radius / 2);
      }
      targets.push({ at, selection: { kind: "vehicle", id: car.id } });
    }
    this.pen.globalAlpha = 1;
    return targets;
  }

  /**
   * Rings what is selected, and shows its radio's range.
   * @param {Point} at
   * @param {Point} antenna
   * @param {number} range
   */
  #focus(at, antenna, range) {
    disc(this.pen, at, this.radius + 4, { edge: { colour: INK, width: 2.5 } });
    if (this.run.own.central) return;
    disc(this.pen, antenna, range * this.camera.scale, { edge: STROKES.range });
  }

  /** @param {number} id */
  #focusOnRequest(id) {
    const { origin, destination } = this.run.data.requests[id];
    const [from, to] = [this.#node(origin), this.#node(destination)];
    const { pickup, dropoff, stops } = this.run.own.results[id];
    const [on, off] = stops.map((stop) => this.#node(stop));
    arrow(this.pen, on, off, STROKES.focus, 5);
    const walks = [
      [from, on],
      [off, to],
    ];
    lines(
      this.pen,
      walks.filter(([a, b]) => a.x !== b.x || a.y !== b.y),
      STROKES.walk,
    );
    const rides = (pickup ?? Infinity) <= this.time && this.time < (dropoff ?? Infinity);
    const carrier = this.scene.cars.find(
      ({ stops }) => rides && stops.filter((stop) => stop.request === id).length === 1,
    );
    const at = carrier ? this.cars[carrier.id] : this.#request(id);
    const range = this.calls.has(id) ? this.run.data.source_range_m : 0;
    this.#focus(at, from, range);
    this.#tag(at, `request ${this.run.data.requests[id].id}`);
  }

  /** @param {number} id */
  #focusOnVehicle(id) {
    const { run, pen } = this;
    const stops = this.scene.cars[id].stops.map(({ request, isPickup }) =>
      this.#node(run.own.results[request].stops[isPickup ? 0 : 1]),
    );
    const at = this.cars[id];
    stops.forEach((to, index) => {
      const from = stops[index - 1] ?? toward(at, to, this.radius + 4);
      if (Math.hypot(to.x - from.x, to.y - from.y) > 12) arrow(pen, from, to, STROKES.focus, 5);
    });
    this.#focus(at, at, run.own.vehicles[id].range_m);
    this.#tag(at, `vehicle ${id}`);
  }

  /**
   * @param {Point} at
   * @param {string} text
   */
  #tag({ x, y }, text) {
    label(this.pen, { x, y: y - this.radius - 14 }, text, "center");
  }

  #scaleBar() {
    const { scale, height } = this.camera;
    const unit = 10 ** Math.floor(Math.log10(110 / scale));
    const metres = unit * ([5, 2].find((step) => step * unit * scale <= 110) ?? 1);
    const [y, end] = [height - 14, 14 + metres * scale];
    lines(this.pen, [[14, end].map((x) => ({ x, y }))], { colour: MUTED, width: 2 });
    const text = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
    label(this.pen, { x: end + 6, y }, text, "left", MUTED);
  }
}

/**
 * The `index`th of the places that circle a point, six to a turn and ever wider.
 * @param {Point} centre
 * @param {number} radius
 * @param {number} index
 */
function orbit({ x, y }, radius, index) {
  const angle = ((index - 1) * Math.PI) / 3;
  const distance = radius * (1 + 0.9 * Math.min(Math.floor(index / 6), 2));
  return { x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle) };
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} distance
 */
function toward(from, to, distance) {
  const share = distance / Math.max(Math.hypot(to.x - from.x, to.y - from.y), distance);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
