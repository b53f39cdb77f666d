/** @file The side panel: a request's story, a vehicle's schedule and knowledge, or an overview. */

/** @import { Player, Selection } from "#player" */
/** @import { Run } from "#run" */
import { counted, find, instantiate, make, percent } from "#dom";
import { nameRun } from "#panel";

const MOST_ROWS = { known: 30, differing: 12 };

const ACTIVITIES = {
  idle: "Idle",
  fetching: "Fetching a passenger",
  carrying: "Carrying",
  "off shift": "Off shift",
  errand: "Out of service",
  charging: "Out of service",
};

/** @type {Record<string, string>} */
const ERRANDS = {
  to_charger: "sent to charge at",
  queue: "waiting for a plug at",
  plug_in: "charging at",
  to_depot: "returning to its depot at",
};

export class Inspector {
  #element = find("#details", HTMLElement);
  #shown = { subject: "", tick: 0 };

  /**
   * @param {Run[]} runs
   * @param {Player} player
   * @param {(selection: Selection) => void} visit selects something, and brings it into view
   */
  constructor(runs, player, visit) {
    this.runs = runs;
    this.data = runs[0].data;
    this.player = player;
    this.visit = visit;
  }

  draw() {
    const { selection, tick } = this.player;
    const subject = JSON.stringify(selection ?? "overview");
    const isNew = subject !== this.#shown.subject;
    if (!isNew && (tick === this.#shown.tick || !selection)) return;
    this.#shown = { subject, tick };
    const element = this.#element;
    const buttons = () => [...element.querySelectorAll("button")];
    const focused = buttons().findIndex((button) => button === document.activeElement);
    if (!selection) element.replaceChildren(...this.#overview());
    else if (selection.kind === "request") element.replaceChildren(...this.#request(selection.id));
    else element.replaceChildren(...this.#vehicle(selection.id));
    if (isNew) element.scrollTop = 0;
    if (focused >= 0)
      ((isNew ? null : buttons()[focused]) ?? element).focus({ preventScroll: true });
  }

  /** @param {(run: Run) => Node[]} content */
  #perRun(content) {
    return this.runs.map((run, index) =>
      make("section", "", nameRun(make("h3", ""), this.runs, index), ...content(run)),
    );
  }

  /**
   * @param {number} id
   * @param {string} text
   */
  #requestRow(id, text) {
    return row(`#${this.data.requests[id].id}`, text, () => this.visit({ kind: "request", id }));
  }

  #overview() {
    const hint = "Click a request for its story, or a vehicle for its schedule and what it knows.";
    const parts = [make("h2", "", "Look closer"), make("p", "note", hint)];
    /** @type {(run: Run, id: number) => boolean} */
    const serves = (run, id) => run.own.results[id].outcome === "served";
    const lists = this.#perRun((run) => {
      const other = this.runs.find((candidate) => candidate !== run);
      const ids = [...run.own.results.keys()].filter((id) =>
        other ? serves(run, id) && !serves(other, id) : !serves(run, id),
      );
      const heading =
        counted(ids.length, "request") + (other ? " that only it serves" : " unserved");
      const list = rows(ids, MOST_ROWS.differing / this.runs.length, (id) => {
        const outcome = (other ?? run).own.results[id].outcome.replaceAll("_", " ");
        return this.#requestRow(id, other ? `${other.own.strategy}: ${outcome}` : outcome);
      });
      return [make("h4", "", heading), ...list];
    });
    return [...parts, ...lists, instantiate("#keys")];
  }

  /** @param {number} id */
  #request(id) {
    const now = this.player.tick;
    const stories = this.#perRun((run) => {
      const { story, outcome } = run.own.results[id];
      const lines = rows(story.lines, Infinity, ([tick, text]) => {
        const button = row(`${tick}`, text.replace(/(\d) s\b/, "$1\u00a0s"), () =>
          this.player.seek(tick),
        );
        button.className = tick > now ? "later" : tick === now ? "now" : "";
        button.title = `Go to tick ${tick}`;
        return button;
      });
      return [...lines, make("p", `ending ${outcome}`, story.ending)];
    });
    const trip = make("p", "trip", this.data.requests[id].trip);
    return [make("h2", "", `Request ${this.data.requests[id].id}`), trip, ...stories];
  }

  /** @param {number} id */
  #vehicle(id) {
    const sections = this.#perRun((run) =>
      id < run.own.vehicles.length
        ? [this.#status(run, id), ...this.#schedule(run, id), ...this.#knowledge(run, id)]
        : [make("p", "note", "This fleet has no such vehicle.")],
    );
    return [make("h2", "", `Vehicle ${id}`), ...sections];
  }

  /**
   * @param {Run} run
   * @param {number} id
   */
  #status(run, id) {
    const { tick } = this.player;
    const { kind, seats } = run.own.vehicles[id];
    const { activity, parties, target, errand } = run.car(id, tick * this.data.tick_ms);
    const charge = run.charge(id, tick * this.data.tick_ms);
    const battery = charge === undefined ? "" : `, battery at ${Math.round(100 * charge)}%`;
    const load = parties > 0 ? ` ${counted(parties, "request")}` : "";
    const place = target === undefined ? undefined : this.data.source_names[target];
    const sent =
      place === undefined ? "" : `, and ${errand ? ERRANDS[errand] : "sent to"} ${place}`;
    const type = kind === null ? "" : `Type ${kind}, `;
    const radio = run.own.central || activity === "off shift" ? "" : this.#radio(run, id);
    const text = `${ACTIVITIES[activity]}${load}${sent}. ${type}${counted(seats, "seat")}${battery}.`;
    return make("p", "", `${text} ${radio}`);
  }

  /**
   * @param {Run} run
   * @param {number} id
   */
  #radio(run, id) {
    const [{ setOf }, load] = [run.radio(this.player.tick), run.load(id, this.player.tick)];
    if (setOf[id] === undefined) return "Its radio is off.";
    const others = setOf.filter((set) => set === setOf[id]).length - 1;
    const link = run.own.vehicles[id].cellular ? ", with a cellular link" : "";
    const channel = load === undefined ? "" : ` Its channel is ${percent(load)} busy.`;
    return `Connected to ${counted(others, "other vehicle")}${link}.${channel}`;
  }

  /**
   * @param {Run} run
   * @param {number} id
   */
  #schedule(run, id) {
    const { source_names, tick_ms } = this.data;
    const { stops } = run.car(id, this.player.tick * tick_ms);
    const list = rows(stops, Infinity, ({ request, isPickup, due }) => {
      const place = source_names[run.own.results[request].stops[isPickup ? 0 : 1]];
      const action = isPickup ? "Pick up" : "Drop off";
      return this.#requestRow(request, `${action} at tick ${Math.ceil(due / tick_ms)}, ${place}`);
    });
    const heading = make("h4", "", stops.length > 0 ? "Schedule" : "Nothing scheduled");
    return [make("div", "schedule", heading, ...list)];
  }

  /**
   * @param {Run} run
   * @param {number} id
   */
  #knowledge(run, id) {
    if (run.own.central) return [make("h4", "", "The dispatcher knows every request")];
    const { requests, source_names, tick_ms } = this.data;
    const { tick } = this.player;
    const known = run.knownTo(id, tick).reverse();
    const list = rows(known, MOST_ROWS.known, (request) => {
      const { origin, close } = requests[request];
      const isGone = (run.own.results[request].pickup ?? Infinity) <= tick * tick_ms;
      const state = isGone ? "Gone by now" : `Until tick ${Math.ceil(close / tick_ms)}`;
      return this.#requestRow(request, `${state} · ${source_names[origin]}`);
    });
    const heading = make("h4", "", `Has heard of ${counted(known.length, "unexpired request")}`);
    return [make("div", "knowledge", heading, ...list)];
  }
}

/**
 * @param {string} key
 * @param {string} text
 * @param {() => void} action
 */
function row(key, text, action) {
  const button = make("button", "", make("span", "key", key), make("span", "text", text));
  button.addEventListener("click", action);
  return button;
}

/**
 * A list of the first `most` items, and a count of the rest.
 * @template T
 * @param {T[]} items
 * @param {number} most
 * @param {(item: T) => HTMLElement} show
 */
function rows(items, most, show) {
  const list = make(
    "ol",
    "rows",
    ...items.slice(0, most).map((item) => make("li", "", show(item))),
  );
  return items.length > most
    ? [list, make("p", "note", `and ${(items.length - most).toLocaleString("en")} more`)]
    : [list];
}
