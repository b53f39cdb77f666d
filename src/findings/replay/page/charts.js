/** @file QoS and QoB over time. What is still to come is drawn faintly. */

/** @import { Player } from "#player" */
/** @import { Run } from "#run" */
import { blank, make } from "#dom";
import { INK, MUTED, RUN_STROKES, disc, font, lines } from "#glyphs";

const MARGIN = { left: 58, right: 16, top: 28, bottom: 12 };
const MOST_POINTS = 600;

export class Chart {
  /**
   * @param {string} title
   * @param {(totals: ReturnType<Run["totals"]>) => number} measure
   * @param {Run[]} runs
   * @param {Player} player
   */
  constructor(title, measure, runs, player) {
    this.title = title;
    this.player = player;
    /** @type {(run: number, tick: number) => number} */
    this.value = (run, tick) => measure(runs[run].totals(tick));
    this.span = player.last - player.first;
    const count = Math.min(this.span, MOST_POINTS);
    this.ticks = Array.from({ length: count + 1 }, (_, i) =>
      Math.round(player.first + (i * this.span) / count),
    );
    this.series = runs.map((_, run) => this.ticks.map((tick) => this.value(run, tick)));
    this.least = Math.min(0, ...this.series.flat());
    this.levels = levels(this.least, Math.max(...this.series.flat()));

    this.canvas = make("canvas", "");
    Object.assign(this.canvas, { role: "img", ariaLabel: `${title}, over time` });
    this.canvas.addEventListener("click", ({ offsetX }) =>
      player.seek(player.first + ((offsetX - MARGIN.left) / this.#width) * this.span),
    );
    this.element = make("div", "chart", this.canvas);
  }

  get #width() {
    return this.canvas.clientWidth - MARGIN.left - MARGIN.right;
  }

  draw() {
    const { player, levels, canvas } = this;
    const [pen, low, high] = [blank(canvas), this.least, levels[levels.length - 1]];
    const [width, height] = [this.#width, canvas.clientHeight - MARGIN.top - MARGIN.bottom];
    /** @type {(tick: number, value: number) => {x: number, y: number}} */
    const place = (tick, value) => ({
      x: MARGIN.left + (width * (tick - player.first)) / this.span,
      y: MARGIN.top + (height * (high - value)) / (high - low || 1),
    });
    Object.assign(pen, { font: font(12, 600), fillStyle: INK, textBaseline: "middle" });
    pen.fillText(this.title, 12, 14);
    Object.assign(pen, { font: font(10.5), fillStyle: MUTED, textAlign: "right" });
    for (const level of levels) {
      const [left, right] = [place(player.first, level), place(player.last, level)];
      lines(pen, [[left, right]], { colour: level === 0 ? "#b9c2ce" : "#e9ecf0", width: 1 });
      pen.fillText(level.toLocaleString("en").replace("-", "−"), left.x - 8, left.y);
    }
    const cursor = [low, high].map((level) => place(player.position, level));
    lines(pen, [cursor], { colour: MUTED, width: 1 });
    this.series.forEach((values, run) => {
      const points = values.map((value, index) => place(this.ticks[index], value));
      const now = place(player.tick, this.value(run, player.tick));
      const style = RUN_STROKES[run];
      pen.globalAlpha = 0.2;
      lines(pen, [[now, ...points.filter(({ x }) => x > now.x)]], style);
      pen.globalAlpha = 1;
      lines(pen, [[...points.filter(({ x }) => x < now.x), now]], style);
      disc(pen, now, 3.5, { fill: style.colour });
    });
  }
}

/**
 * A few round numbers, evenly spaced, from within the values to above them.
 * @param {number} least at most 0
 * @param {number} most
 */
function levels(least, most) {
  const span = most - least || 1;
  const unit = 10 ** Math.floor(Math.log10(span / 4));
  const step = unit * ([1, 2, 2.5, 5].find((factor) => 4 * factor * unit >= span) ?? 10);
  const [first, last] = [Math.ceil(least / step), Math.ceil((least + span) / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step + 0);
}
