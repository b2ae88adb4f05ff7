// One panel alone: `?present=NAME` for a projector, and `?embed=NAME` or `?embed=NAME.FIGURE` for a frame in another page.

const TURNING_KEYS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const TAKES_KEYS = "input, select, textarea, [role=slider], [data-globe], [contenteditable]";
const PIXELS_OF_SLACK = 4;

const allPanels = () => [...document.querySelectorAll(".cosviz-explorer")];
const isPresenting = () => document.documentElement.hasAttribute("data-presenting");

function aloneBy(parameter) {
  const value = new URLSearchParams(location.search).get(parameter);
  return [null, "", "0"].includes(value) ? null : value;
}

/** Marks the panel that the address names, or else the page's first. */
function markPresented() {
  const [name, figure] = (aloneBy("embed") ?? aloneBy("present") ?? "").split(".");
  const panels = allPanels();
  const named = panels.find(({ dataset }) => dataset.name === name) ?? panels.find(({ dataset }) => dataset.kind === name);
  const chosen = named ?? panels[0], isUnknown = !named && /^\D/.test(name) && name !== "true" && document.readyState !== "loading";
  const notice = isUnknown ? `No explorer is called “${name}”; there are ${panels.map(({ dataset }) => dataset.name).join(", ")}.` : "";
  chosen?.querySelector(".cv-content")?.setAttribute("data-notice", notice);
  for (const panel of panels) panel.toggleAttribute("data-presented", panel === chosen);
  if (panels.length > 1) chosen.style.setProperty("--place", `"${panels.indexOf(chosen) + 1} of ${panels.length} · ← →"`);
  const { documentElement: page, head } = document;
  page.toggleAttribute("data-embedded", aloneBy("embed") !== null);
  page.toggleAttribute("data-presenting", aloneBy("embed") === null && aloneBy("present") !== null);
  if (!figure || head.querySelector(".cv-one-figure")) return;
  const one = `[data-figure="${CSS.escape(figure)}"]`;
  head.append(make("style", "cv-one-figure", { textContent: `
    .cv-content:has(${one}) :not(${one}, ${one} *, :has(${one}), .cv-problem) { display: none !important; }
    .cv-content :has(${one}) { display: contents !important; }` }));
}

/** Presents a panel or, given null, goes back to the whole page at the one that was presented. */
function present(panel) {
  const shown = panel ?? document.querySelector("[data-presented]");
  changeAddress([["present", panel && (panel === allPanels()[0] ? "1" : panel.dataset.name)]]);
  markPresented();
  document.activeElement?.blur(); // or Space would press the button that began this
  if (panel) scrollTo(0, 0);
  else shown?.scrollIntoView({ block: "start" });
}

/** On to the next figure that does not show whole, and from a panel's end to the next panel. */
function turn(way) {
  const panel = document.querySelector("[data-presented]");
  const boxes = (selector) => [...panel.querySelectorAll(selector)].map((each) => each.getBoundingClientRect()).filter(({ height }) => height);
  const isCut = ({ top, bottom }) => (way > 0 ? bottom - innerHeight : -top) > PIXELS_OF_SLACK;
  const distances = boxes(".cv-figure").filter(isCut).map(({ top, bottom }) => (way > 0 ? top : innerHeight - bottom));
  const before = scrollY;
  if (boxes(".cv-content > :not(.cv-foot)").some(isCut)) {
    const toFigure = Math.min(...distances.filter((distance) => distance > PIXELS_OF_SLACK));
    scrollBy(0, way * (toFigure < 1.25 * innerHeight ? toFigure : 0.9 * innerHeight));
  }
  const next = allPanels()[allPanels().indexOf(panel) + way];
  if (scrollY === before && next) present(next);
}

function presentByKeys(event) {
  const { key, target, shiftKey } = event;
  if (!isPresenting() || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  if (key === "Escape") return present(null);
  const isTaken = target.closest?.(key === " " ? `${TAKES_KEYS}, button, summary` : TAKES_KEYS) || target.matches?.(".cv-scroll, pre");
  if (!(key in TURNING_KEYS) || isTaken || !document.querySelector("[data-presented]")) return;
  event.preventDefault();
  turn(key === " " && shiftKey ? -1 : TURNING_KEYS[key]);
}

// A widget host runs this script once for each panel.
if (ON_DASHBOARD && !globalThis.cosvizPresents) {
  globalThis.cosvizPresents = true;
  markPresented();
  addEventListener("DOMContentLoaded", markPresented);
  addEventListener("keydown", presentByKeys);
}
