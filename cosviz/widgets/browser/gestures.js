// Turns what the visitor does into requests, going by the data attributes that Python put on each control.

const KEY_STEPS = {
  ArrowLeft: ["horizontal", -1], ArrowRight: ["horizontal", 1], ArrowDown: ["vertical", -1], ArrowUp: ["vertical", 1],
  PageDown: ["vertical", -10], PageUp: ["vertical", 10], Home: ["horizontal", -1e9], End: ["horizontal", 1e9],
};
const SLOWEST_STEPS_PER_SECOND = 4; // for those who ask for reduced motion
const UNITS_PER_KEY_TURN = 30, UNITS_OF_A_SHAKY_CLICK = 4;
const turned = new WeakSet(); // the globes whose last press was a drag, and so no click

function listenForGestures(root, channel, panel, signal) {
  const on = (type, selector, react, options = {}) =>
    root.addEventListener(type, (event) => {
      const control = event.target.closest?.(selector);
      if (control && !root.hasAttribute("data-lost")) react(control, event);
    }, { signal, ...options });
  const set = (control) => {
    const text = control.type === "checkbox" ? String(Number(control.checked)) : control.value;
    panel.typing.delete(control);
    const { set: name, with: action } = control.dataset;
    channel.ask(action ?? "set", action ? [name, text] : [{ [name]: text }], { source: control, key: name });
  };
  const isLive = (control) => control.type === "range";

  on("input", "[data-set]", (control) => (isLive(control) ? set(control) : panel.typing.add(control)));
  on("input", "[data-suggest]", (box) => {
    const [action, ...which] = box.dataset.suggest.split(" ");
    channel.ask(action, [...which, box.value], { source: box, key: box.dataset.suggest });
  });
  on("keydown", "input[data-number]", (box, event) => {
    const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!steps || panel.typing.has(box)) return;
    event.preventDefault();
    channel.ask("nudge", [box.dataset.set, steps], { source: box });
  });
  on("change", "[data-set]", (control) => isLive(control) || set(control));
  on("focusout", "[data-set]", (control) => panel.typing.delete(control));
  on("click", "[data-action]", (button) =>
    channel.ask(button.dataset.action, JSON.parse(button.dataset.arguments), { source: button }));
  on("click", "[data-play]", (button) => play(button, channel));
  on("click", "[data-save]", (button) => saveFigure(button.closest("[data-figure]"), button.dataset.save, panel.plots)
    .catch(({ message }) => panel.showProblem(`This figure could not be saved: ${message}`, button)));
  on("click", "[data-copy-link]", (button) => panel.address.copy(button));
  on("click", "[data-present]", () => panel.address.togglePresenting(root));
  on("click", "[data-pick]", (area, event) =>
    event.target.closest("[role=slider]") || turned.has(area) ||
    channel.ask(area.dataset.pick, positionIn(area, event), { source: area }));
  on("pointerdown", "[data-drag]", (handle, event) => event.button === 0 && drag(handle, event, channel));
  // Browsers ignore touch-action on the shapes inside an SVG.
  on("touchstart", "[data-drag]", (_, event) => event.preventDefault(), { passive: false });
  on("keydown", "[data-step]", (handle, event) => {
    if (!(event.key in KEY_STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [direction, steps] = KEY_STEPS[event.key];
    channel.ask("step_handle", [handle.dataset.step, direction, steps * (event.shiftKey ? 10 : 1)], { source: handle });
  });
  listenToGlobes(on, channel);
  on("change", "[data-upload]", async (input) => {
    if (input.files.length) await upload(input.files[0], input.dataset.upload, input, channel, panel);
    input.value = ""; // or choosing the same file again would go unnoticed
  });
  on("click", "[data-paste]", (button) => {
    const lines = new File([button.closest(".cv-control").querySelector("textarea").value], "pasted lines");
    upload(lines, button.dataset.paste, button, channel, panel);
  });
}

function positionIn(element, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(element.closest("svg").getScreenCTM().inverse());
  return [x, y];
}

function drag(handle, start, channel) {
  start.preventDefault();
  const key = handle.dataset.drag;
  const move = (event) => handle.isConnected && channel.ask("move", [key, ...positionIn(handle, event)], { source: handle, key });
  const isKnob = handle.matches("[role=slider]");
  (isKnob ? handle : handle.querySelector("[role=slider]"))?.focus({ preventScroll: true, focusVisible: false });
  if (!isKnob) move(start); // a press anywhere on a draggable area jumps there
  const ended = new AbortController();
  handle.setPointerCapture(start.pointerId);
  handle.addEventListener("pointermove", move, { signal: ended.signal });
  handle.addEventListener("lostpointercapture", () => ended.abort(), { signal: ended.signal });
}

// The plain wheel, and a finger that starts up or down, are left to scroll the page.
function listenToGlobes(on, channel) {
  const asked = new WeakMap();
  /** Moves the surface by `across` and `down`, and enlarges it by `factor` around a position. */
  const look = (globe, [across, down], factor = 1, around = null) => {
    const shown = globe.dataset.view.split(",").map(Number);
    const [east, north, zoom] = channel.isWaiting(globe) ? asked.get(globe) ?? shown : shown;
    const [least, most] = globe.dataset.zooms.split(",").map(Number);
    const closer = Math.min(Math.max(zoom * factor, least), most);
    const middle = globe.viewBox.baseVal.width / 2;
    const [right, below] = (around ?? [middle, middle]).map((at) => (at - middle) * (closer / zoom - 1));
    const degrees = 180 / Math.PI / (globe.dataset.radius * closer);
    const narrowing = Math.max(Math.cos((north * Math.PI) / 180), 0.7 / closer);
    const view = [east - ((across - right) * degrees) / narrowing, Math.min(Math.max(north + (down - below) * degrees, -90), 90), closer];
    asked.set(globe, view);
    channel.ask("set", [{ [globe.dataset.globe]: view.join() }], { source: globe, key: globe.dataset.globe });
  };

  const pointers = new Map();
  const middleAndSpread = () => {
    const [one, other = one] = pointers.values();
    return [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2, Math.hypot(one[0] - other[0], one[1] - other[1]) || 1];
  };
  on("pointerdown", "[data-globe]", (globe, event) => {
    if (event.isPrimary) turned.delete(globe);
    if (event.button !== 0 || event.target.closest("[data-drag]")) return;
    pointers.set(event.pointerId, positionIn(globe, event));
    globe.setPointerCapture(event.pointerId);
  });
  on("pointermove", "[data-globe]", (globe, event) => {
    if (!pointers.has(event.pointerId)) return;
    const [from, to] = [pointers.get(event.pointerId), positionIn(globe, event)];
    if (!turned.has(globe) && Math.hypot(to[0] - from[0], to[1] - from[1]) < UNITS_OF_A_SHAKY_CLICK) return;
    turned.add(globe);
    const before = middleAndSpread();
    pointers.set(event.pointerId, to);
    const [x, y, spread] = middleAndSpread();
    look(globe, [x - before[0], y - before[1]], spread / before[2], [x, y]);
  });
  for (const end of ["pointerup", "pointercancel"]) on(end, "[data-globe]", (_, event) => pointers.delete(event.pointerId));
  on("touchmove", "[data-globe]", (_, event) => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false });
  on("wheel", "[data-globe]", (globe, event) => {
    if (!event.ctrlKey && !event.metaKey) return; // a pinch on a touchpad comes as Ctrl + wheel
    event.preventDefault();
    look(globe, [0, 0], Math.exp(-Math.min(Math.max(event.deltaY, -40), 40) / 100), positionIn(globe, event));
  }, { passive: false });
  on("click", "[data-zoom]", (button) =>
    look(button.closest(".cv-globe").querySelector("[data-globe]"), [0, 0], Number(button.dataset.zoom)));
  on("keydown", "[data-globe]", (globe, event) => {
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (!(factor || (way && event.target === globe)) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    look(globe, (way ?? [0, 0]).map((sign) => sign * UNITS_PER_KEY_TURN), factor);
  });
}

// The browser keeps time, because a kernel's threads cannot reach the page.
async function play(button, channel) {
  if (button.hasAttribute("data-playing")) return button.removeAttribute("data-playing");
  const run = (button.dataset.playing = String(performance.now()));
  const slider = button.parentElement.querySelector("[type=range]");
  const isAtEnd = () => Number(slider.value) >= Number(slider.max);
  const nudge = (steps) => channel.ask(button.dataset.with ?? "nudge", [button.dataset.play, steps], { source: button });
  if (isAtEnd()) await nudge(-1e9);
  while (button.isConnected && button.dataset.playing === run && !isAtEnd()) {
    const rate = Number(button.dataset.rate);
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const steps = Math.ceil(rate / (isCalm ? SLOWEST_STEPS_PER_SECOND : 30));
    const [reply] = await Promise.all([nudge(steps), new Promise((done) => setTimeout(done, (1000 * steps) / rate))]);
    if (reply.problem) break;
  }
  if (button.dataset.playing === run) button.removeAttribute("data-playing");
}
