// Draws plotly figures when they scroll into view. The library comes from Python, once for the whole page.

const PLOT_CONFIG = { displayModeBar: false, responsive: false, showTips: false };

class Plots {
  #root; #channel; #figures = new Map(); #drawn = new Map(); #drawing = Promise.resolve();
  #visibility = new IntersectionObserver(() => this.drawVisible());
  #size = new ResizeObserver(() => this.drawVisible());

  constructor(root, channel, signal) {
    this.#root = root;
    this.#channel = channel;
    const redraw = () => this.drawVisible();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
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
      if (name in parts) this.#figures.set(name, { json: parts[name], height: JSON.parse(parts[name]).layout.height });
      const { height } = this.#figures.get(name);
      if (height) element.style.height = `${height}px`;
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
    return this.#inTurn(async () => {
      for (const element of this.#drawn.keys()) {
        const { top, bottom, width } = element.getBoundingClientRect();
        if (width > 0 && bottom > 0 && top < innerHeight) await this.#draw(element);
      }
    });
  }

  image(element, format) {
    return this.#inTurn(async () => {
      await this.#draw(element);
      const layout = { ...element.layout, paper_bgcolor: getComputedStyle(this.#root).backgroundColor };
      const size = { width: element.clientWidth, height: element.clientHeight, scale: format === "png" ? 2 : 1 };
      return (await this.#library()).toImage({ data: element.data, layout }, { format, ...size });
    });
  }

  libraryArrived(bytes) { globalThis.cosvizPlotly.arrived?.(bytes); }

  #inTurn(work) {
    const done = this.#drawing.then(work);
    this.#drawing = done.catch(console.error);
    return done;
  }

  async #draw(element) {
    const plotly = await this.#library();
    const { json } = this.#figures.get(element.dataset.plot);
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.#root);
    const wanted = { json, ink, width: element.clientWidth, height: element.clientHeight };
    const last = this.#drawn.get(element);
    if (!last || Object.keys(wanted).every((key) => wanted[key] === last[key])) return;
    this.#drawn.set(element, wanted);
    const { data, layout } = JSON.parse(json);
    // A constant uirevision keeps zoom and camera through an update.
    Object.assign(layout, { uirevision: layout.uirevision ?? "kept", width: wanted.width, height: wanted.height });
    layout.font = { ...layout.font, color: ink };
    layout.hoverlabel = { bgcolor: paper, bordercolor: ink, font: { color: ink } };
    // On a touch screen a flat plot must not catch the finger that scrolls the page.
    if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
    await plotly.react(element, data, layout, PLOT_CONFIG);
    element.dataset.drawn = Number(element.dataset.drawn ?? 0) + 1;
  }

  #library() {
    const shared = (globalThis.cosvizPlotly ??= {});
    shared.loaded ??= new Promise((resolve, reject) => {
      shared.arrived = (bytes) => {
        shared.arrived = null;
        const src = URL.createObjectURL(new Blob([bytes], { type: "text/javascript" }));
        const onload = () => { URL.revokeObjectURL(src); resolve(globalThis.Plotly); };
        document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror: reject }));
      };
      this.#channel.ask("plotly");
    });
    return shared.loaded;
  }

  #forget(element) {
    this.#drawn.delete(element);
    this.#visibility.unobserve(element);
    this.#size.unobserve(element);
    globalThis.Plotly?.purge(element); // frees its WebGL context
  }
}
