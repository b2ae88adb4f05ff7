// Connects the panels of an exported page to Python in a worker. Until that has started, their requests wait.

const pythonState = document.querySelector(".site-state");
const site = JSON.parse(document.querySelector("#cosviz-site").textContent, (_, value) =>
  value?.startsWith?.("assets/") && !value.includes("?") ? new URL(value, location.href).href : value);
const receivers = new Map();
let worker, tellPanels;
const failed = new Promise((resolve) => (tellPanels = resolve));

function say(state, words) {
  pythonState.dataset.state = state;
  pythonState.textContent = words;
}

function fail(reason) {
  say("failed", "");
  tellPanels(`Python is not running, so this picture stands still. ${reason.trim().split("\n").at(-1)}`);
}

function startPython() {
  if (location.protocol === "file:") throw new Error("A browser runs it only from a web server, such as: cosviz preview");
  const meanwhile = location.search ? "The pictures then take on this link’s settings." : "You can read, and drag, already.";
  say("starting", `Starting Python in your browser. ${meanwhile}`);
  worker = new Worker(site.worker, { type: "module" });
  worker.onerror = ({ message }) => fail(message ?? "Its script could not be loaded.");
  worker.onmessage = ({ data }) => {
    if (data.failure) return fail(data.failure);
    if (pythonState.dataset.state === "starting") say("alive", "Live: Python runs in your browser.");
    const message = JSON.parse(data.json);
    if (message.saved) downloadCsv(message.saved);
    else receivers.get(data.panel)(message, []);
  };
  worker.postMessage(site);
}

/** Shows the page's panel of that number. */
function connect(host, panel, identity, plots) {
  const model = {
    on: (_, receive) => receivers.set(panel, receive),
    off: () => {},
    onLost: (react) => failed.then(react),
    send: (request, _, buffers = []) => worker?.postMessage({ panel, json: JSON.stringify(request), buffers }),
  };
  showPanel(model, host, identity, plots);
}

/** Shows a panel that is not live, with its plots. Each request gets an empty reply. */
function showStill(host, identity, plots) {
  let receive;
  const send = ({ ticket }) => setTimeout(() => receive({ ticket }, []));
  showPanel({ on: (_, listener) => (receive = listener), off: () => {}, send }, host, identity, plots);
}

// For a page with mathematics, which then loads MathJax.
globalThis.MathJax = {
  tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]] },
  options: { enableMenu: false },
  startup: { elements: [".jp-MarkdownOutput"] },
};

try {
  if (site.worker) startPython();
} catch (error) {
  fail(error.message);
}
