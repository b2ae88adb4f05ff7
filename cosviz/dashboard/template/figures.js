// A plotly figure that a notebook displays (see kernel.py). It is drawn once it has a width, as in a tab.

const figureConfig = { displaylogo: false, showSendToCloud: false };

customElements.define("cosviz-figure", class extends HTMLElement {
  #size = new ResizeObserver(() => this.#draw());
  #width = 0;

  connectedCallback() {
    this.classList.add("mathjax_ignore"); // see figure_math.js
    this.figure ??= JSON.parse(this.dataset.json);
    this.style.height = `${this.figure.layout?.height ?? 450}px`;
    this.#size.observe(this);
  }

  disconnectedCallback() {
    this.#size.disconnect();
    this.#width = 0;
    if (this.firstChild) Plotly.purge(this.firstChild); // frees its WebGL context
    this.replaceChildren();
  }

  async #draw() {
    const plotly = await loadPlotly();
    if (!this.clientWidth || this.clientWidth === this.#width) return;
    this.#width = this.clientWidth;
    if (this.firstChild) return this.figure.layout?.width || plotly.relayout(this.firstChild, { width: this.#width });
    const layout = { width: this.#width, height: this.clientHeight, ...this.figure.layout };
    const config = { ...figureConfig, ...this.figure.config };
    const hint = this.figure.data?.some(isMap) ? " Most maps need another host, and these pages load nothing from one." : "";
    await plotly.newPlot(this.appendChild(document.createElement("div")), { ...this.figure, layout, config })
      .catch((error) => explain(this.firstChild, `This figure cannot be drawn: ${error.message}${hint}`));
  }
});

const isMap = ({ type }) => /^(choropleth|scattergeo|(scatter|density)map)/.test(type);

function explain(plot, words) {
  if (!plot || plot.querySelector(".page-notice")) return;
  const notice = Object.assign(document.createElement("p"), { className: "page-notice", role: "alert", textContent: words });
  notice.style.cssText = "position: absolute; z-index: 1; inset: 35% 8% auto";
  (plot.querySelector(".svg-container") ?? plot).append(notice);
}

// Maps fetch their outlines or tiles from another host, which the server's content policy forbids.
addEventListener("securitypolicyviolation", ({ blockedURI }) => {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    if (!plot.data?.some(isMap) || !blockedURI.startsWith("http")) continue;
    explain(plot, `This map needs ${new URL(blockedURI).host}, and these pages load nothing from another host.`);
  }
});

/** plotly's own FigureWidget, fetched once for all of them. */
globalThis.sharedFigureWidget = () => {
  let loaded;
  const load = async (context) => {
    const plotly = new URL(document.documentElement.dataset.cosvizPlotly, location.href);
    const { default: given } = await import(new URL(`widgetbundle.js${plotly.search}`, plotly));
    const widget = typeof given === "function" ? await given() : given;
    await widget.initialize(context);
    return widget;
  };
  return {
    // Not awaited: anywidget drops every later update of a widget that takes over two seconds to start.
    initialize(context) { loaded = load(context); },
    async render(view) {
      Object.assign(view.model.get("_config"), { ...figureConfig, ...view.model.get("_config") });
      // Or it would keep the width that it got in a closed tab.
      view.model.get("_config").responsive ??= !view.model.get("_widget_layout").width;
      new ResizeObserver(() => view.el.clientWidth && dispatchEvent(new Event("resize"))).observe(view.el);
      return (await loaded).render(view);
    },
  };
};
