/** @file Radio links and connected sets, worked out from positions. */

/** @import { Point } from "#roads" */

/**
 * Two stations are linked when each is within the other's range. Those on the backbone are in one
 * set, with no link drawn.
 * @param {({at: Point, range: number, backbone: boolean} | undefined)[]} stations undefined if off the air
 * @param {number} vehicles how many of the first stations are vehicles
 */
export function connect(stations, vehicles) {
  const onAir = stations.flatMap((station, id) => (station ? [{ id, ...station }] : []));
  onAir.sort((a, b) => a.at.y - b.at.y);
  const parent = stations.map((_, id) => id);
  /** @param {number} id */
  const root = (id) => {
    while (parent[id] !== id) id = parent[id] = parent[parent[id]];
    return id;
  };
  /** @type {[number, number][]} */
  const links = [];
  /** @type {[number, number][]} Just enough links to hold each set together. */
  const skeleton = [];
  onAir.forEach((south, index) => {
    for (let next = index + 1; onAir[next]?.at.y - south.at.y <= south.range; next++) {
      const north = onAir[next];
      const [dx, dy] = [north.at.x - south.at.x, north.at.y - south.at.y];
      if (dx * dx + dy * dy > Math.min(south.range, north.range) ** 2) continue;
      if (links.length < MOST_LINKS) links.push([south.id, north.id]);
      const [a, b] = [root(south.id), root(north.id)];
      if (a !== b) skeleton.push([south.id, north.id]);
      parent[a] = b;
    }
  });
  const backbone = onAir.filter((station) => station.backbone);
  for (const { id } of backbone) parent[root(id)] = root(backbone[0].id);
  const setOf = stations.slice(0, vehicles).map((station, id) => station && root(id));
  const sets = new Set(setOf.filter((set) => set !== undefined)).size;
  return { links: links.length < MOST_LINKS ? links : skeleton, skeleton, setOf, sets };
}

/** More links than this would only be a blur. */
const MOST_LINKS = 50_000;
