/** @file The network's geometry, in metres east and north. */

/** @import { Data } from "#data" */
import { countUpTo } from "#data";

/** @typedef {{x: number, y: number}} Point */

export class Roads {
  /** @param {Data} data */
  constructor(data) {
    /** @param {number[]} centimetres */
    const point = ([x, y]) => ({ x: x / 100, y: y / 100 });
    this.nodes = data.nodes.map(point);
    this.sources = this.nodes.slice(0, data.source_names.length);
    this.units = data.roadside_units.map(point);
    this.links = data.links.map(({ from, to, duration, waypoints }) => ({
      points: [this.nodes[from], ...waypoints.map(point), this.nodes[to]],
      times: [0, ...waypoints.map((waypoint) => waypoint[2]), duration],
      duration,
    }));
    this.bounds = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
    this.outline = new Path2D();
    for (const { points } of this.links) {
      this.outline.moveTo(points[0].x, points[0].y);
      for (const { x, y } of points) {
        this.outline.lineTo(x, y);
        this.bounds.west = Math.min(this.bounds.west, x);
        this.bounds.east = Math.max(this.bounds.east, x);
        this.bounds.south = Math.min(this.bounds.south, y);
        this.bounds.north = Math.max(this.bounds.north, y);
      }
    }
  }

  /**
   * Where a vehicle is, `elapsed` after it entered a link. In the end it stays at the link's end.
   * @param {number} link
   * @param {number} elapsed
   * @returns {Point}
   */
  along(link, elapsed) {
    const { points, times } = this.links[link];
    const next = countUpTo(times, elapsed);
    if (next === points.length) return points[next - 1];
    const [from, to] = [points[next - 1], points[next]];
    const share = (elapsed - times[next - 1]) / (times[next] - times[next - 1]);
    return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
  }
}
