/** @file The part of the map in view, which the panels share. */

/** @import { Point, Roads } from "#roads" */

const MARGIN_PX = 30;
const MOST_PX_PER_METRE = 8;

export class Camera {
  zoom = 1;
  centre = { x: 0, y: 0 };
  width = 1;
  height = 1;

  /** @param {Roads["bounds"]} bounds */
  constructor(bounds) {
    this.bounds = bounds;
    this.fit();
  }

  fit() {
    const { west, east, south, north } = this.bounds;
    this.zoom = 1;
    this.centre = { x: (west + east) / 2, y: (south + north) / 2 };
  }

  /** Pixels for each metre. */
  get scale() {
    const { west, east, south, north } = this.bounds;
    const across = Math.max(this.width - 2 * MARGIN_PX, 1) / Math.max(east - west, 1);
    const down = Math.max(this.height - 2 * MARGIN_PX, 1) / Math.max(north - south, 1);
    return this.zoom * Math.min(across, down);
  }

  /** A function from the map to the screen, for the present view. */
  get projection() {
    const { scale, centre, width, height } = this;
    return (/** @type {Point} */ { x, y }) => ({
      x: width / 2 + (x - centre.x) * scale,
      y: height / 2 - (y - centre.y) * scale,
    });
  }

  /** @param {Point} pixel */
  shows({ x, y }, margin = 20) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /**
   * Drags the map by so many pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const { scale, centre, bounds } = this;
    this.centre = {
      x: Math.min(Math.max(centre.x - right / scale, bounds.west), bounds.east),
      y: Math.min(Math.max(centre.y + down / scale, bounds.south), bounds.north),
    };
  }

  /**
   * Zooms, and keeps the place under `pixel` where it is.
   * @param {number} factor
   */
  magnify(factor, pixel = { x: this.width / 2, y: this.height / 2 }) {
    const before = this.zoom;
    this.zoom = Math.max(
      0.5,
      before * Math.min(factor, Math.max(MOST_PX_PER_METRE / this.scale, 1)),
    );
    const gain = this.zoom / before - 1;
    this.pan((this.width / 2 - pixel.x) * gain, (this.height / 2 - pixel.y) * gain);
  }

  /**
   * Moves to a place, if it is out of view.
   * @param {Point} place
   */
  reveal(place) {
    if (!this.shows(this.projection(place), -10)) this.centre = place;
  }
}
