/** @file How each thing looks, on the map and in the legend. The hues suit colour-blind eyes. */

/** @import { Data } from "#data" */
/** @import { Point } from "#roads" */
/** @import { Activity, Standing } from "#run" */
import { blank, make } from "#dom";

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{colour: string, width: number, dash?: number[]}} Stroke */

export const INK = "#17212f";
export const MUTED = "#586474";

const FILLS = {
  idle: "#7f8a98",
  fetching: "#f0a818",
  carrying: "#0b6bb0",
  "off shift": "#d5d9df",
  errand: "#b39ddb",
  charging: "#6a35b8",
  unheard: "#ffffff",
  heard: "#d9500b",
  scheduled: "#009e73",
  missed: "#b3261e",
};

export const STROKES = {
  road: { colour: "#d5d7db", width: 2 },
  set: { colour: "#e2f0fa", width: 16 },
  radio: { colour: "#9ccbea", width: 0.8 },
  claim: { colour: "#009e73", width: 1.6, dash: [0.5, 3.5] },
  bid: { colour: "#d9500b", width: 1.4, dash: [5, 4] },
  pull_bid: { colour: "#b5338a", width: 1.2, dash: [5, 4] },
  pull: { colour: "#b5338a", width: 3 },
  reposition: { colour: "#7f8a98", width: 1.2, dash: [7, 3] },
  walk: { colour: INK, width: 2, dash: [0.5, 4] },
  focus: { colour: INK, width: 1.5 },
  range: { colour: MUTED, width: 1, dash: [2, 5] },
};

/** The lines that stand for the first and the second run. */
export const RUN_STROKES = [
  { colour: "#0e7c86", width: 2, dash: [5, 4] },
  { colour: "#6a35b8", width: 2 },
];

/**
 * @param {number} size
 * @param {number} weight
 */
export function font(size, weight = 400) {
  return `${weight} ${size}px system-ui, sans-serif`;
}

/**
 * Strokes the present path.
 * @param {Pen} pen
 * @param {Stroke} style
 */
export function stroke(pen, { colour, width, dash = [] }) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
}

/**
 * @param {Pen} pen
 * @param {Point[][]} paths
 * @param {Stroke} style
 */
export function lines(pen, paths, style) {
  pen.beginPath();
  for (const path of paths) {
    path.forEach(({ x, y }, index) => (index === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
  }
  stroke(pen, style);
}

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius
 * @param {{fill?: string, edge?: Stroke}} look
 */
export function disc(pen, { x, y }, radius, { fill, edge }) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (edge) stroke(pen, edge);
}

/**
 * An arrow that stops `gap` short of its target.
 * @param {Pen} pen
 * @param {Point} from
 * @param {Point} to
 * @param {Stroke} style
 */
export function arrow(pen, from, to, style, gap = 0) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  /** @type {(start: Point, length: number, turn: number) => Point} */
  const behind = ({ x, y }, length, turn) => ({
    x: x - length * Math.cos(angle + turn),
    y: y - length * Math.sin(angle + turn),
  });
  const [tip, barb] = [behind(to, gap, 0), 4 + 2 * style.width];
  const head = [behind(tip, barb, 0.5), tip, behind(tip, barb, -0.5)];
  lines(pen, [[from, tip], head], style);
}

/**
 * Text with a white rim, legible over anything.
 * @param {Pen} pen
 * @param {Point} at
 * @param {string} text
 * @param {CanvasTextAlign} align
 */
export function label(pen, { x, y }, text, align, colour = INK) {
  Object.assign(pen, { font: font(11, 600), textAlign: align, textBaseline: "middle" });
  Object.assign(pen, { strokeStyle: "white", lineWidth: 3, fillStyle: colour });
  pen.setLineDash([]);
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius
 * @param {{id?: number, activity: Activity, parties: number}} car
 */
export function vehicle(pen, at, radius, { id, activity, parties }) {
  const fill = FILLS[activity];
  if (parties > 1) disc(pen, at, radius * 1.3, { fill });
  disc(pen, at, radius, { fill, edge: radius > 3 ? { colour: "white", width: 1.3 } : undefined });
  if (id === undefined || radius < 8) return;
  const size = Math.min(radius * 1.15, (radius * 2.7) / String(id).length);
  Object.assign(pen, { font: font(size, 700), textAlign: "center", textBaseline: "middle" });
  pen.fillStyle = ["fetching", "off shift", "errand"].includes(activity) ? INK : "white";
  pen.fillText(String(id), at.x, at.y + 0.5);
}

/**
 * A diamond. Once its window is open, a ring round it shows the share of it that is `left`.
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius
 * @param {Standing} standing
 * @param {number} [left]
 */
export function request(pen, { x, y }, radius, standing, left) {
  const colour = standing === "unheard" ? FILLS.heard : FILLS[standing];
  const arm = Math.max(radius * 0.62, 2);
  if (standing === "missed") {
    const bars = [1, -1].map((up) => [-arm, arm].map((d) => ({ x: x + d, y: y + up * d })));
    return lines(pen, bars, { colour, width: Math.max(radius / 3.5, 1) });
  }
  if (left !== undefined && radius > 5.5) {
    disc(pen, { x, y }, radius, { fill: "white", edge: { colour: "#e3e5e9", width: 2 } });
    pen.beginPath();
    pen.arc(x, y, radius, -Math.PI / 2, (2 * left - 0.5) * Math.PI);
    stroke(pen, { colour, width: 2 });
  }
  pen.beginPath();
  pen.moveTo(x, y - arm);
  pen.lineTo(x + arm, y);
  pen.lineTo(x, y + arm);
  pen.lineTo(x - arm, y);
  pen.closePath();
  pen.fillStyle = FILLS[standing];
  pen.fill();
  if (standing === "unheard" || radius > 3)
    stroke(pen, { colour, width: Math.min(1.3, radius / 3) });
}

/**
 * A roadside unit, or on a vehicle its cellular link.
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} size
 */
export function mast(pen, { x, y }, size) {
  pen.beginPath();
  pen.moveTo(x, y - size);
  pen.lineTo(x + size, y + 0.8 * size);
  pen.lineTo(x - size, y + 0.8 * size);
  pen.closePath();
  pen.fillStyle = INK;
  pen.fill();
  stroke(pen, { colour: "white", width: size / 5 });
}

/**
 * The frame of a charger or a depot, which stays visible round a vehicle that stands there.
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} size
 * @param {"charger" | "depot"} kind
 */
export function site(pen, { x, y }, size, kind) {
  pen.beginPath();
  pen.roundRect(x - size, y - size, 2 * size, 2 * size, kind === "charger" ? size / 2 : 0);
  stroke(pen, { colour: kind === "charger" ? FILLS.charging : INK, width: Math.min(size / 4, 2) });
}

/**
 * A glow round a vehicle, whose area beyond the mark grows with the load on its channel.
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius of the vehicle's mark
 * @param {number} load from 0 to 1
 */
export function glow(pen, at, radius, load) {
  disc(pen, at, radius * Math.sqrt(1 + 12 * Math.min(load, 1)), { fill: "#e5484d38" });
}

/**
 * The items of the legend. Those that few runs have are left out of the others.
 * @param {Data} data
 */
export function legend(data) {
  const fleet = data.runs.flatMap((run) => run.vehicles);
  const hasRadio = data.runs.some((run) => !run.central);
  const hasChargers = data.runs.some((run) => run.chargers.length > 0);
  const hasWalks = data.runs.some(({ results }) =>
    data.requests.some(
      ({ origin, destination }, id) => `${results[id].stops}` !== `${origin},${destination}`,
    ),
  );
  const [left, centre, right] = [2, 11, 20].map((x) => ({ x, y: 11 }));
  /** @type {(activity: Activity, parties: number) => (pen: Pen) => void} */
  const car = (activity, parties) => (pen) => vehicle(pen, centre, 6.5, { activity, parties });
  /** @type {(standing: Standing, left?: number) => (pen: Pen) => void} */
  const call = (standing, share) => (pen) => request(pen, centre, 8, standing, share);
  /** @type {(...styles: Stroke[]) => (pen: Pen) => void} */
  const line =
    (...styles) =>
    (pen) =>
      styles.forEach((style) => lines(pen, [[left, right]], style));
  /** @type {[name: string, draw: (pen: Pen) => void, isUsed?: boolean][]} */
  const entries = [
    ["idle vehicle", car("idle", 0)],
    ["fetching", car("fetching", 0)],
    ["carrying", car("carrying", 1)],
    ["shared", car("carrying", 2)],
    ["off shift", car("off shift", 0), fleet.some((v) => (v.shift_start ?? v.shift_end) !== null)],
    ["to a charger or depot", car("errand", 0), fleet.some((v) => v.errands.length > 0)],
    ["charging", car("charging", 0), hasChargers],
    ["charger", (pen) => site(pen, centre, 7, "charger"), hasChargers],
    ["depot", (pen) => site(pen, centre, 7, "depot"), fleet.some((v) => v.depot !== null)],
    ["repositioning", line(STROKES.reposition), fleet.some((v) => v.targets.length > 0)],
    ["unheard request", call("unheard")],
    ["heard", call("heard")],
    ["scheduled", call("scheduled")],
    ["window left", call("heard", 0.7)],
    ["missed", call("missed")],
    ["radio link, connected set", line(STROKES.set, STROKES.radio)],
    ["channel load", (pen) => glow(pen, centre, 4, 0.5), fleet.some((v) => v.busy.length > 0)],
    ["roadside unit", (pen) => mast(pen, centre, 7), hasRadio && data.roadside_units.length > 0],
    ["cellular link", (pen) => mast(pen, centre, 4), hasRadio && fleet.some((v) => v.cellular)],
    ["walk of the selected request", line(STROKES.walk), hasWalks],
    ["claim", line(STROKES.claim)],
    ["bid", line(STROKES.bid)],
    ["pull bid", line(STROKES.pull_bid)],
    ["pull", (pen) => arrow(pen, left, right, { ...STROKES.pull, width: 2.2 })],
  ];
  return entries
    .filter(([, , isUsed = true]) => isUsed)
    .map(([name, draw]) => {
      const canvas = make("canvas", "");
      canvas.style.width = canvas.style.height = "22px";
      draw(blank(canvas, 22, 22));
      return make("li", "", canvas, name);
    });
}
