/** @file The data that `payload/` packs into the page. Times are in milliseconds. */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} scenario
 * @property {string} seed
 * @property {string} credit
 * @property {string} caveat
 * @property {number} tick_ms
 * @property {number} first_tick
 * @property {number} last_tick
 * @property {number} source_range_m
 * @property {boolean} sources_relay
 * @property {number[][]} roadside_units
 * @property {number | null} bytes_per_tick
 * @property {string[]} source_names
 * @property {number[][]} nodes
 * @property {{from: number, to: number, duration: number, waypoints: number[][]}[]} links
 * @property {Trip[]} requests elsewhere a request is its index in this list
 * @property {string[]} kinds
 * @property {RunData[]} runs
 */

/**
 * @typedef {object} Trip
 * @property {number} id its `request_id`
 * @property {number} origin
 * @property {number} destination
 * @property {number} released
 * @property {number} open
 * @property {number} close
 * @property {string} trip
 */

/**
 * @typedef {object} RunData
 * @property {string} id
 * @property {string} strategy
 * @property {boolean} central
 * @property {[requests: number, served: number, qos: number, profit: number][]} totals
 * @property {number} earlier_pulls
 * @property {[source: number, plugs: number][]} chargers
 * @property {VehicleData[]} vehicles
 * @property {RequestResult[]} results
 * @property {Record<"delay" | "kind" | "vehicle" | "request" | "due" | "holder", number[]>} events
 */

/**
 * @typedef {object} VehicleData
 * @property {string | null} kind
 * @property {number} seats
 * @property {number} range_m
 * @property {number} start
 * @property {number | null} radio_failed_tick
 * @property {boolean} cellular
 * @property {number | null} shift_start
 * @property {number | null} shift_end
 * @property {[from: number, to: number][]} breaks
 * @property {[from: number, node: number | null][]} targets
 * @property {number | null} depot
 * @property {[from: number, kind: string, source: number][]} errands
 * @property {[from: number, charge: number, rise: number][]} levels
 * @property {number[]} busy
 * @property {number} busy_from
 * @property {number[]} links
 * @property {number[]} pauses
 * @property {number[]} delays
 */

/**
 * @typedef {object} RequestResult
 * @property {string} outcome
 * @property {number | null} pickup
 * @property {number | null} dropoff
 * @property {[pickup: number, dropoff: number]} stops
 * @property {number | null} cancelled
 * @property {number[][]} heard
 * @property {{lines: [tick: number, text: string][], ending: string}} story
 */

/**
 * @param {string} base64
 * @returns {Promise<Data>}
 */
export function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(json).json();
}

/**
 * How many items of a sorted list are at most `limit`.
 * @param {number[]} sorted
 * @param {number} limit
 */
export function countUpTo(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
