// Gets every figure onto paper. A browser's own Print waits for nothing, so what has not been scrolled to
// is computed beforehand, a step at a time and only while the visitor does nothing.

const MILLISECONDS_TO_IDLE = 2000, MILLISECONDS_BETWEEN_LOOKS = 100;
// A widget host runs this script once for each panel.
const isFirstScript = !globalThis.cosvizPrinting;
const printing = (globalThis.cosvizPrinting ??= { views: new Set(), lastInput: 0, isAsked: false });

const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const isAtWork = () => document.querySelector(".cosviz-explorer:is([aria-busy=true], [data-drawing]):not([data-lost])");

/** Whether Python may work on a panel that nobody looks at. */
function mayWorkAhead() {
  const isLeftAlone = performance.now() - printing.lastInput > MILLISECONDS_TO_IDLE && !document.querySelector("[data-playing]");
  return printing.isAsked || matchMedia("print").matches || (isLeftAlone && !document.hidden);
}

const toPrint = () => [...printing.views].filter((view) => view.isDisplayed);

async function prepareAll() {
  for (let view; (view = toPrint().find((each) => !each.isPrepared)) || isAtWork(); await pause(MILLISECONDS_BETWEEN_LOOKS)) {
    if (mayWorkAhead() && !isAtWork()) await view?.prepare();
  }
}

/** The page takes the paper's width and colours, which a plot has to be drawn in. */
function layOutForPaper(isOnPaper) {
  document.documentElement.toggleAttribute("data-printing", isOnPaper);
  return Promise.all(toPrint().map(({ plots }) => (isOnPaper ? plots.drawAll() : plots.drawVisible())));
}

async function printPage() {
  if (printing.isAsked) return;
  printing.isAsked = true;
  const notice = document.body.appendChild(make("p", "page-loading", { role: "status" }));
  notice.append(make("span", "", { textContent: "Drawing every figure for the printer…" }));
  notice.style.cssText = "display:block;z-index:9";
  try {
    await prepareAll();
    if (ON_DASHBOARD) await layOutForPaper(true);
  } finally {
    notice.remove();
    printing.isAsked = false;
  }
  print();
}

if (isFirstScript && ON_DASHBOARD) {
  const noteInput = () => (printing.lastInput = performance.now());
  for (const type of ["pointerdown", "pointermove", "keydown", "input", "load"]) addEventListener(type, noteInput, { capture: type !== "load" });
  // The pointer may be on its way to the browser's menu.
  document.documentElement.addEventListener("mouseleave", ({ buttons }) => buttons || (printing.lastInput = -Infinity));
  const workAhead = () => prepareAll().finally(() => setTimeout(workAhead, MILLISECONDS_TO_IDLE / 2));
  setTimeout(workAhead, MILLISECONDS_TO_IDLE / 2);
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    printPage();
  }, { capture: true });
  addEventListener("beforeprint", () => {
    toPrint().forEach((view) => view.prepare()); // too late for this print, but not for the next
    layOutForPaper(true);
  });
  addEventListener("afterprint", () => layOutForPaper(false));
}
