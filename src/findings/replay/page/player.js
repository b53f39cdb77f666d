/** @file What the viewer has chosen: the moment, the selection and the layers. */

/** @typedef {{kind: "request" | "vehicle", id: number}} Selection */

export class Player {
  /** In ticks, with a fraction while it plays. */
  position = 0;
  playing = false;
  ticksPerSecond = 3;
  /** @type {Selection | undefined} */
  selection;
  layers = { radio: true, bids: true };
  /** @type {{draw(): void}[]} */
  views = [];
  #frameIsDue = false;
  /** @type {number | undefined} */
  #lastFrame;

  /**
   * @param {number} first
   * @param {number} last
   */
  constructor(first, last) {
    this.first = this.position = first;
    this.last = last;
  }

  get tick() {
    return Math.floor(this.position);
  }

  /**
   * Pauses at a tick.
   * @param {number} tick
   */
  seek(tick) {
    this.position = Math.min(Math.max(Math.round(tick), this.first), this.last);
    this.playing = false;
    this.refresh();
  }

  toggle() {
    if (this.playing) return this.seek(this.tick);
    if (this.tick === this.last) this.position = this.first;
    this.playing = true;
    this.#lastFrame = undefined;
    this.refresh();
  }

  /** @param {Selection} [selection] */
  select(selection) {
    this.selection = selection;
    this.refresh();
  }

  /** Has every view drawn anew, in the next frame. */
  refresh() {
    if (this.#frameIsDue) return;
    this.#frameIsDue = true;
    requestAnimationFrame((now) => this.#frame(now));
  }

  /** @param {number} now */
  #frame(now) {
    this.#frameIsDue = false;
    if (this.playing) {
      // A tab in the background gets no frames, and should not leap ahead on its return.
      const seconds = Math.min((now - (this.#lastFrame ?? now)) / 1000, 0.5);
      this.position = Math.min(this.position + seconds * this.ticksPerSecond, this.last);
      this.playing = this.position < this.last;
      this.#lastFrame = now;
      this.refresh();
    }
    for (const view of this.views) view.draw();
  }
}
