/** @file One run, and its state at any moment. */

/** @import { Data, RunData } from "#data" */
/** @import { Point, Roads } from "#roads" */
import { countUpTo } from "#data";
import { connect } from "#radio";

/** @typedef {{request: number, isPickup: boolean, due: number}} Stop */
/** @typedef {{kind: string, time: number, vehicle: number, request: number, holder?: number}} Signal */
/** @typedef {"idle" | "fetching" | "carrying" | "off shift" | "errand" | "charging"} Activity */
/** @typedef {"unheard" | "heard" | "scheduled" | "missed"} Standing */
/** @typedef {{id: number, at: Point, stops: Stop[], parties: number, activity: Activity, target?: number, errand?: string}} Car */
/** @typedef {{id: number, standing: Standing, holders: number[]}} Call */
/** @typedef {{cars: Car[], calls: Call[]}} Scene */

/** For how many ticks a pull or a missed request stays on the map. */
export const LINGER_TICKS = 3;

const ENDS_A_CLAIM = ["hand_over", "release", "yield", "no_show"];
const ENDS_AN_ERRAND = ["unplug", "skip_charger", "at_depot"];

export class Run {
  /** @type {{tick: number, radio: ReturnType<typeof connect>} | undefined} */
  #latest;
  /** @type {{vehicle: number, heardAt: number[]} | undefined} By request, as far as asked for. */
  #listener;

  /**
   * @param {Data} data
   * @param {RunData} own
   * @param {Roads} roads
   */
  constructor(data, own, roads) {
    this.data = data;
    this.own = own;
    this.roads = roads;
    /** By vehicle: when it enters each of its links. */
    this.entries = own.vehicles.map(({ links, pauses, delays }) => {
      let arrived = 0;
      return links.map((link, index) => {
        const entered = arrived + pauses[index];
        arrived = entered + roads.links[link].duration + delays[index];
        return entered;
      });
    });
    /** By vehicle: each of its schedules, and from when it holds. */
    this.plans = own.vehicles.map(() => ({ times: [0], stops: [/** @type {Stop[]} */ ([])] }));
    /** The roadside units, then the sources if they relay. */
    this.relays = own.central ? [] : [...roads.units, ...(data.sources_relay ? roads.sources : [])];
    /** Bids and pull bids. */
    this.bids = new Signals();
    this.pulls = new Signals();
    this.#indexEvents();
  }

  #indexEvents() {
    const { events } = this.own;
    let [time, planned, pulled] = [0, 0, 0];
    events.kind.forEach((code, index) => {
      time += events.delay[index];
      const [kind, vehicle] = [this.data.kinds[code], events.vehicle[index]];
      const request = events.request[index];
      if (kind === "bid" || kind === "pull_bid" || kind === "pull") {
        const holder = kind === "bid" ? undefined : events.holder[pulled++];
        (kind === "pull" ? this.pulls : this.bids).add({ kind, time, vehicle, request, holder });
      } else if (ENDS_A_CLAIM.includes(kind)) {
        this.#replan(vehicle, time, (stop) => stop.request === request);
      } else if (kind.endsWith("pickup") || kind.endsWith("dropoff")) {
        // A changed schedule is listed whole, so moving each listed stop to the end sorts it.
        const isPickup = kind.endsWith("pickup");
        const stops = this.#replan(
          vehicle,
          time,
          (stop) => stop.request === request && stop.isPickup === isPickup,
        );
        if (kind.startsWith("plan_")) {
          stops.push({ request, isPickup, due: time + events.due[planned++] });
        }
      }
    });
  }

  /**
   * @param {number} vehicle
   * @param {number} time
   * @param {(stop: Stop) => boolean} isRemoved
   */
  #replan(vehicle, time, isRemoved) {
    const { times, stops } = this.plans[vehicle];
    const rest = stops[stops.length - 1].filter((stop) => !isRemoved(stop));
    if (times.at(-1) !== time) times.push(time);
    stops[times.length - 1] = rest;
    return rest;
  }

  /**
   * @param {number} vehicle
   * @param {number} time
   */
  position(vehicle, time) {
    const [{ links, delays, start }, entries] = [this.own.vehicles[vehicle], this.entries[vehicle]];
    const last = countUpTo(entries, time) - 1;
    if (last < 0) return this.roads.nodes[start];
    const { duration } = this.roads.links[links[last]];
    const elapsed = ((time - entries[last]) * duration) / (duration + delays[last]);
    return this.roads.along(links[last], elapsed);
  }

  /**
   * @param {number} id
   * @param {number} time
   * @returns {Car}
   */
  car(id, time) {
    const plan = this.plans[id];
    const stops = plan.stops[countUpTo(plan.times, time) - 1];
    const parties = stops.reduce((sum, stop) => sum + (stop.isPickup ? -1 : 1), 0);
    const { targets, errands } = this.own.vehicles[id];
    const last = errands.findLast(([from]) => from <= time);
    const [, errand, place] = last && !ENDS_AN_ERRAND.includes(last[1]) ? last : [];
    const free = this.#isOnShift(id, time) ? "idle" : "off shift";
    const idle = errand === undefined ? free : errand === "plug_in" ? "charging" : "errand";
    const activity = parties > 0 ? "carrying" : stops.length > 0 ? "fetching" : idle;
    const sent = targets.findLast(([from]) => from <= time);
    const target = place ?? (activity === "idle" ? sent?.[1] : null) ?? undefined;
    return { id, at: this.position(id, time), stops, parties, activity, target, errand };
  }

  /**
   * The share of a vehicle's battery that is left, if it has one.
   * @param {number} id
   * @param {number} time
   */
  charge(id, time) {
    const level = this.own.vehicles[id].levels.findLast(([from]) => from <= time);
    return level && level[1] + level[2] * (time - level[0]);
  }

  /**
   * @param {number} id
   * @param {number} time
   */
  #isOnShift(id, time) {
    const { shift_start, shift_end, breaks } = this.own.vehicles[id];
    const rests = breaks.some(([from, to]) => from <= time && time < to);
    return !rests && (shift_start ?? 0) <= time && time < (shift_end ?? Infinity);
  }

  /**
   * The share of a tick that the channel is busy where a vehicle is, if that was recorded.
   * @param {number} id
   * @param {number} tick
   */
  load(id, tick) {
    const [{ busy, busy_from }, capacity] = [this.own.vehicles[id], this.data.bytes_per_tick];
    return capacity && tick - busy_from in busy ? busy[tick - busy_from] / capacity : undefined;
  }

  /**
   * @param {number} time
   * @returns {Scene}
   */
  scene(time) {
    const { requests, tick_ms } = this.data;
    const cars = this.own.vehicles.map((_, id) => this.car(id, time));
    /** @type {Map<number, number[]>} */
    const claims = new Map();
    for (const { id, stops } of cars) {
      for (const { request, isPickup } of stops) {
        if (isPickup) claims.set(request, [...(claims.get(request) ?? []), id]);
      }
    }
    /** @type {Call[]} */
    const calls = [];
    for (let id = 0; id < requests.length && requests[id].released <= time; id++) {
      const [{ close }, { pickup, cancelled, heard }] = [requests[id], this.own.results[id]];
      if (time >= (pickup ?? cancelled ?? close + LINGER_TICKS * tick_ms)) continue;
      const holders = claims.get(id) ?? [];
      /** @type {Standing} */
      let standing = "unheard";
      if (time > close) standing = "missed";
      else if (holders.length > 0) standing = "scheduled";
      else if (this.own.central || heard[0]?.[0] * tick_ms <= time) standing = "heard";
      calls.push({ id, standing, holders });
    }
    return { cars, calls };
  }

  /**
   * The vehicles that have heard of a request by a tick.
   * @param {number} request
   * @param {number} tick
   */
  hearers(request, tick) {
    return this.own.results[request].heard.filter((group) => group[0] <= tick).flatMap(idsIn);
  }

  /**
   * The requests that a vehicle has heard of, and whose windows have not closed.
   * @param {number} vehicle
   * @param {number} tick
   */
  knownTo(vehicle, tick) {
    const time = tick * this.data.tick_ms;
    if (this.#listener?.vehicle !== vehicle) this.#listener = { vehicle, heardAt: [] };
    const { heardAt } = this.#listener;
    return this.data.requests.flatMap(({ released, close }, id) => {
      if (time < released || time > close) return [];
      heardAt[id] ??=
        this.own.results[id].heard.find((g) => idsIn(g).includes(vehicle))?.[0] ?? Infinity;
      return heardAt[id] <= tick ? [id] : [];
    });
  }

  /**
   * Who is in range of whom at the start of a tick. The vehicles are the first stations, and the
   * `relays` follow.
   * @param {number} tick
   */
  radio(tick) {
    if (this.#latest?.tick !== tick) {
      const time = tick * this.data.tick_ms;
      const vehicles = this.own.vehicles.map(({ range_m, radio_failed_tick, cellular }, id) => {
        const works = !this.own.central && tick < (radio_failed_tick ?? Infinity);
        if (!works || !this.#isOnShift(id, time)) return undefined;
        return { at: this.position(id, time), range: range_m, backbone: cellular };
      });
      const [range, units] = [this.data.source_range_m, this.roads.units.length];
      const relays = this.relays.map((at, index) => ({ at, range, backbone: index < units }));
      this.#latest = { tick, radio: connect([...vehicles, ...relays], vehicles.length) };
    }
    return this.#latest.radio;
  }

  /** @param {number} tick */
  totals(tick) {
    const { first_tick, tick_ms } = this.data;
    const row = this.own.totals[tick - Math.max(first_tick, 1)];
    const [requests, served, qos, profit] = row ?? [0, 0, 0, 0];
    const pulls = this.own.earlier_pulls + countUpTo(this.pulls.times, tick * tick_ms);
    return { requests, served, qos, profit, pulls };
  }
}

/** @param {number[]} group a tick, then the differences between its hearers' ids */
function idsIn(group) {
  let id = 0;
  return group.slice(1).map((difference) => (id += difference));
}

/** Signals in order of time. */
class Signals {
  /** @type {number[]} */
  times = [];
  /** @type {Signal[]} */
  #all = [];

  /** @param {Signal} signal */
  add(signal) {
    this.times.push(signal.time);
    this.#all.push(signal);
  }

  /**
   * @param {number} after
   * @param {number} until
   */
  between(after, until) {
    return this.#all.slice(countUpTo(this.times, after), countUpTo(this.times, until));
  }
}
