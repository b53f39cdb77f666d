/** @file Buttons, the slider, the keyboard, and the address that links to a moment. */

/** @import { Camera } from "#camera" */
/** @import { Data } from "#data" */
/** @import { Player, Selection } from "#player" */
import { find, write } from "#dom";

const PAN_PX = 60;
const ZOOM_STEP = 1.5;
const KINDS = /** @type {const} */ (["request", "vehicle"]);

export class Controls {
  #slider = find("#time", HTMLInputElement);
  /** @type {Selection | undefined} */
  #selection;
  #address = "";

  /**
   * @param {Data} data
   * @param {Player} player
   * @param {Camera} camera
   * @param {(selection: Selection) => void} visit selects something, and brings it into view
   */
  constructor(data, player, camera, visit) {
    this.data = data;
    this.player = player;
    this.visit = visit;
    const vehicle = Math.max(...data.runs.map((run) => run.vehicles.length));
    /** What the tables call each request and each vehicle of the page. */
    this.numbers = {
      request: data.requests.map(({ id }) => id),
      vehicle: [...Array(vehicle).keys()],
    };
    this.#wireCommands(camera);
    this.#wireFields();
    addEventListener("hashchange", () => this.#followAddress());
    this.#followAddress();
  }

  /** @param {Camera} camera */
  #wireCommands(camera) {
    const { player } = this;
    /** @type {{button?: string, keys: string[], act: (stride: number) => void}[]} */
    const commands = [
      { button: "#play", keys: [" "], act: () => player.toggle() },
      { button: "#back", keys: ["arrowleft"], act: (ticks) => player.seek(player.tick - ticks) },
      {
        button: "#forward",
        keys: ["arrowright"],
        act: (ticks) => player.seek(player.tick + ticks),
      },
      { keys: ["home"], act: () => player.seek(player.first) },
      { keys: ["end"], act: () => player.seek(player.last) },
      { button: "#zoom-in", keys: ["+", "="], act: () => camera.magnify(ZOOM_STEP) },
      { button: "#zoom-out", keys: ["-"], act: () => camera.magnify(1 / ZOOM_STEP) },
      { button: "#fit", keys: ["0"], act: () => camera.fit() },
      { keys: ["w"], act: () => camera.pan(0, PAN_PX) },
      { keys: ["a"], act: () => camera.pan(PAN_PX, 0) },
      { keys: ["s"], act: () => camera.pan(0, -PAN_PX) },
      { keys: ["d"], act: () => camera.pan(-PAN_PX, 0) },
      { button: "#unselect", keys: ["escape"], act: () => player.select() },
    ];
    for (const { button, act } of commands) {
      if (!button) continue;
      find(button, HTMLButtonElement).addEventListener("click", () => {
        act(1);
        player.refresh();
      });
    }
    addEventListener("keydown", (event) => {
      const command = commands.find(({ keys }) => keys.includes(event.key.toLowerCase()));
      if (!command || isForTheBrowser(event)) return;
      event.preventDefault();
      command.act(event.shiftKey ? 10 : 1);
      player.refresh();
    });
  }

  #wireFields() {
    const { player } = this;
    Object.assign(this.#slider, { min: player.first, max: player.last });
    this.#slider.addEventListener("input", () => player.seek(this.#slider.valueAsNumber));
    const speed = find("#speed", HTMLSelectElement);
    speed.addEventListener("change", () => (player.ticksPerSecond = Number(speed.value)));
    for (const layer of /** @type {const} */ (["radio", "bids"])) {
      const box = find(`#show-${layer}`, HTMLInputElement);
      box.checked = player.layers[layer];
      box.addEventListener("change", () => {
        player.layers[layer] = box.checked;
        player.refresh();
      });
    }
    for (const kind of KINDS) {
      const field = picker(kind);
      field.max = `${this.numbers[kind].at(-1)}`;
      field.addEventListener("change", () => {
        const selection = this.#parse(kind, field.value);
        field.setCustomValidity(selection ? "" : `This page has no such ${kind}.`);
        if (selection) this.visit(selection);
        else field.reportValidity();
      });
    }
  }

  /**
   * @param {Selection["kind"]} kind
   * @param {string | null} text
   */
  #parse(kind, text) {
    const id = this.numbers[kind].indexOf(Number(text));
    return /^\d+$/.test(text ?? "") && id >= 0 ? { kind, id } : undefined;
  }

  #followAddress() {
    const query = new URLSearchParams(location.hash.slice(1));
    const selection = KINDS.map((kind) => this.#parse(kind, query.get(kind))).find(Boolean);
    if (selection) this.visit(selection);
    else this.player.select();
    if (query.has("tick")) this.player.seek(Number(query.get("tick")) || 0);
  }

  draw() {
    const { tick, last, playing, selection } = this.player;
    const time = `tick ${tick} of ${last} · ${clock((tick * this.data.tick_ms) / 1000)}`;
    const number = selection && this.numbers[selection.kind][selection.id];
    this.#slider.value = `${tick}`;
    this.#slider.ariaValueText = time;
    write("#clock", time);
    write("#play", playing ? "Pause" : "Play");
    if (selection !== this.#selection) {
      this.#selection = selection;
      for (const kind of KINDS) {
        picker(kind).value = selection?.kind === kind ? `${number}` : "";
      }
    }
    const address = `#tick=${tick}${selection ? `&${selection.kind}=${number}` : ""}`;
    if (playing || address === this.#address) return;
    this.#address = address;
    // Browsers limit how often the address may change, which a dragged slider would exceed.
    setTimeout(() => address === this.#address && history.replaceState(null, "", address), 300);
  }
}

/** @param {Selection["kind"]} kind */
function picker(kind) {
  return find(`#pick-${kind}`, HTMLInputElement);
}

/**
 * Whether the key already means something: in a shortcut, or to the control that has the focus.
 * @param {KeyboardEvent} event
 */
function isForTheBrowser({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) return true;
  if (key === "Escape" || !(target instanceof Element)) return false;
  const takesSpace = key === " " && target.matches("button, [type=checkbox]");
  return takesSpace || target.matches("select, [type=number]");
}

/** @param {number} seconds */
function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(
    Math.floor,
  );
  const two = (/** @type {number} */ part) => `${part}`.padStart(2, "0");
  return hours > 0 ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}
