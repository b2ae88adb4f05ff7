// Draws plotly figures when they scroll into view. The library is loaded once for the whole page.

const PLOT_CONFIG = { displayModeBar: false, responsive: false, showTips: false, typesetMath: false };
const MILLISECONDS_OF_CALM = 200, PIXELS_ON_A_PROJECTOR = 14;

class Plots {
  #root; #channel; #figures = new Map(); #drawn = new Map(); #drawing = Promise.resolve();
  #scenes = new Map(); #cameras = new Map(); #plotly = null; #loading = null;
  #visibility = new IntersectionObserver(() => this.drawVisible());
  #size = new ResizeObserver(() => this.drawVisible());

  constructor(root, channel, signal) {
    this.#root = root;
    this.#channel = channel;
    const redraw = () => this.drawVisible();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
    matchMedia("print").addEventListener("change", ({ matches }) => (matches ? this.drawAll() : redraw()), { signal });
    addEventListener("beforeprint", () => this.drawAll(), { signal });
    addEventListener("afterprint", redraw, { signal });
    const labTheme = new MutationObserver(redraw);
    labTheme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    signal.addEventListener("abort", () => {
      labTheme.disconnect();
      [...this.#drawn.keys()].forEach((element) => this.#forget(element));
    });
  }

  /** Takes the figures among the changed `parts`; resolves when those in view are drawn. */
  update(parts) {
    for (const element of this.#root.querySelectorAll("[data-plot]")) {
      const name = element.dataset.plot;
      if (name in parts) this.#figures.set(name, { json: parts[name], parsed: JSON.parse(parts[name]) });
      const { height, scene } = this.#figureOf(element).parsed.layout;
      if (height) element.style.height = `${height}px`;
      if (scene && !this.#scenes.has(element)) {
        if (!this.#cameras.has(name)) this.#cameras.set(name, {});
        this.#scenes.set(element, new Scene(element, this.#cameras.get(name), this.#channel));
      }
      if (!this.#drawn.has(element)) {
        this.#drawn.set(element, {});
        this.#visibility.observe(element);
        this.#size.observe(element);
      }
    }
    [...this.#drawn.keys()].filter((element) => !this.#root.contains(element)).forEach((element) => this.#forget(element));
    return this.drawVisible();
  }

  drawVisible() {
    if (matchMedia("print").matches || document.documentElement.hasAttribute("data-printing")) return this.drawAll();
    const elements = [...this.#drawn.keys()].filter((element) => {
      const { top, bottom, width } = element.getBoundingClientRect();
      return width > 0 && bottom > 0 && top < innerHeight;
    });
    for (const element of elements) this.#scenes.get(element)?.show(this.#figureOf(element).parsed);
    return this.#inTurn(async () => {
      for (const element of elements) {
        if (this.#scenes.has(element) && !this.#plotly && hasWebGL()) this.#loadWhenCalm();
        else await this.#draw(element);
      }
    });
  }

  /** For paper, on which a scene is its still. No timer or frame is waited for. */
  drawAll() {
    const elements = [...this.#drawn.keys()].filter((element) => element.clientWidth);
    for (const element of elements) this.#scenes.get(element)?.show(this.#figureOf(element).parsed, { asStill: true });
    return this.#inTurn(async () => {
      for (const element of elements) if (!this.#scenes.has(element)) await this.#draw(element);
    });
  }

  image(element, format) {
    return this.#inTurn(async () => {
      this.#scenes.get(element)?.show(this.#figureOf(element).parsed);
      await this.#draw(element);
      const picture = await this.#scenes.get(element)?.picture();
      if (picture) return `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}`;
      const layout = { ...element.layout, paper_bgcolor: getComputedStyle(this.#root).backgroundColor };
      const size = { width: element.clientWidth, height: element.clientHeight, scale: format === "png" ? 2 : 1 };
      return (await loadPlotly(this.#channel)).toImage({ data: element.data, layout }, { format, ...size });
    });
  }

  libraryArrived(bytes) { globalThis.cosvizPlotly.arrived?.(bytes); }

  #figureOf(element) { return this.#figures.get(element.dataset.plot); }

  // Starting plotly stalls the page for a moment. A scene has its still until then, so the panel and a drag go first.
  #loadWhenCalm() {
    clearTimeout(this.#loading);
    this.#loading = setTimeout(async () => {
      if (!this.#root.hasAttribute("data-ready")) return;
      this.#plotly = await loadPlotly(this.#channel);
      this.drawVisible();
    }, MILLISECONDS_OF_CALM);
  }

  #inTurn(work) {
    const done = this.#drawing.then(work);
    this.#drawing = done.catch(console.error);
    return done;
  }

  async #draw(element) {
    const scene = this.#scenes.get(element);
    const plotly = (!scene || hasWebGL()) && (await loadPlotly(this.#channel));
    const { json } = this.#figureOf(element);
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.#root);
    const wanted = { json, ink, width: element.clientWidth, height: element.clientHeight, isLarge: isPresenting() };
    const last = this.#drawn.get(element);
    if (!last || Object.keys(wanted).every((key) => wanted[key] === last[key])) return;
    this.#drawn.set(element, wanted);
    const { data, layout } = JSON.parse(json);
    if (wanted.width < 600) Object.assign(layout, layout.meta?.narrow); // a figure may bring a second arrangement
    // A constant uirevision keeps the zoom through an update.
    Object.assign(layout, { uirevision: layout.uirevision ?? "kept", width: wanted.width, height: wanted.height });
    layout.font = { ...layout.font, color: ink };
    if (wanted.isLarge) [layout, ...data.map((trace) => trace.contours ?? {})].forEach(enlargeText);
    layout.hoverlabel = { bgcolor: paper, bordercolor: ink, font: { color: ink } };
    // On a touch screen a flat plot must not catch the finger that scrolls the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    if (plotly) await (scene ? scene.render(plotly, data, layout) : plotly.react(element, data, layout, PLOT_CONFIG));
    element.dataset.drawn = Number(element.dataset.drawn ?? 0) + 1;
  }

  #forget(element) {
    this.#drawn.delete(element);
    this.#scenes.delete(element);
    this.#visibility.unobserve(element);
    this.#size.unobserve(element);
    globalThis.Plotly?.purge(element); // frees its WebGL context
  }
}

/** From the address that the page names or, where it names none, from Python. */
function loadPlotly(channel) {
  const shared = (globalThis.cosvizPlotly ??= {});
  shared.loaded ??= new Promise((resolve, onerror) => {
    const load = (src) => document.head.append(make("script", "", { src, onerror, onload: () => resolve(globalThis.Plotly) }));
    const address = document.documentElement.dataset.cosvizPlotly;
    if (address) return load(address);
    shared.arrived = (bytes) => {
      shared.arrived = null;
      load(URL.createObjectURL(new Blob([bytes], { type: "text/javascript" })));
    };
    channel.ask("plotly");
  });
  return shared.loaded;
}

/** Raises every font that a layout names, and the one that the others follow, to what a projector needs. */
function enlargeText(layout) {
  for (const [key, part] of Object.entries(layout)) {
    if (key.endsWith("font")) part.size = Math.max(part.size ?? 0, PIXELS_ON_A_PROJECTOR);
    else if (part && typeof part === "object") enlargeText(part);
  }
}

function hasWebGL() {
  const shared = (globalThis.cosvizPlotly ??= {});
  if (shared.hasWebGL === undefined) {
    const context = document.createElement("canvas").getContext("webgl");
    context?.getExtension("WEBGL_lose_context")?.loseContext(); // a page may hold only a few
    shared.hasWebGL = Boolean(context);
  }
  return shared.hasWebGL;
}
