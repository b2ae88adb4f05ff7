// Turns what the visitor does into requests, going by the data attributes that Python put on each control.

const KEY_STEPS = {
  ArrowLeft: ["horizontal", -1], ArrowRight: ["horizontal", 1], ArrowDown: ["vertical", -1], ArrowUp: ["vertical", 1],
  PageDown: ["vertical", -10], PageUp: ["vertical", 10], Home: ["horizontal", -1e9], End: ["horizontal", 1e9],
};
const SLOWEST_STEPS_PER_SECOND = 4; // for those who ask for reduced motion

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
  on("change", "[data-set]", (control) => isLive(control) || set(control));
  on("focusout", "[data-set]", (control) => panel.typing.delete(control));
  on("click", "[data-action]", (button) =>
    channel.ask(button.dataset.action, JSON.parse(button.dataset.arguments), { source: button }));
  on("click", "[data-play]", (button) => play(button, channel));
  on("click", "[data-save]", (button) => saveFigure(button.closest("[data-figure]"), button.dataset.save, panel.plots));
  on("click", "[data-copy-link]", (button) => panel.address.copy(button));
  on("click", "[data-present]", () => panel.address.togglePresenting(root));
  on("click", "[data-pick]", (area, event) =>
    event.target.closest(".cv-lens") || channel.ask(area.dataset.pick, positionIn(area, event), { source: area }));
  on("pointerdown", "[data-drag]", (handle, event) => event.button === 0 && drag(handle, event, channel));
  // Browsers ignore touch-action on the shapes inside an SVG.
  on("touchstart", "[data-drag]", (_, event) => event.preventDefault(), { passive: false });
  on("keydown", "[data-horizontal]", (handle, event) => {
    if (!(event.key in KEY_STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [direction, steps] = KEY_STEPS[event.key];
    channel.ask("nudge", [handle.dataset[direction], steps * (event.shiftKey ? 10 : 1)], { source: handle });
  });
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
  const action = handle.dataset.drag;
  const move = (event) => handle.isConnected && channel.ask(action, positionIn(handle, event), { source: handle, key: action });
  const isKnob = handle.matches("[role=slider]");
  (isKnob ? handle : handle.querySelector("[role=slider]"))?.focus({ preventScroll: true, focusVisible: false });
  if (!isKnob) move(start); // a press anywhere on a draggable area jumps there
  const ended = new AbortController();
  handle.setPointerCapture(start.pointerId);
  handle.addEventListener("pointermove", move, { signal: ended.signal });
  handle.addEventListener("lostpointercapture", () => ended.abort(), { signal: ended.signal });
}

// The browser keeps time, because a kernel's threads cannot reach the page.
async function play(button, channel) {
  if (button.hasAttribute("data-playing")) return button.removeAttribute("data-playing");
  const run = (button.dataset.playing = String(performance.now()));
  const slider = button.parentElement.querySelector("[type=range]");
  const isAtEnd = () => Number(slider.value) >= Number(slider.max);
  const nudge = (steps) => channel.ask("nudge", [button.dataset.play, steps], { source: button });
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
