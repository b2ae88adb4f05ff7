// Shows the views that Python sends, with progress, problems and a lost kernel.

const MILLISECONDS_TO_REST = 250;

class PanelView {
  typing = new Set();
  #root; #content; #resting = null;
  #progress = make("div", "cv-progress", { role: "status" });
  #problem = make("p", "cv-problem cosviz-problem", { role: "alert" });
  #problemSource = null; #channel; #isOpen = false; #hasMore = false;
  #opening = null; #isSeen = false; #isPrepared = false;
  #parts = new Map(); #shownParts = new WeakMap(); #updates = 0;

  constructor(model, host, identity, signal) {
    const root = (this.#root = host.querySelector(".cosviz-explorer") ?? host.appendChild(make("div", "cosviz-explorer")));
    this.#content = root.querySelector(".cv-content") ?? root.appendChild(make("div", "cv-content"));
    root.prepend(this.#progress);
    root.toggleAttribute("data-on-dashboard", ON_DASHBOARD);
    shareKeyboard(root, signal);
    Object.assign(root.dataset, { name: identity.name, kind: identity.kind });
    this.address = new Address(identity, () => this.#settled());
    if (ON_DASHBOARD) markPresented();
    this.#channel = new Channel(model, this, signal);
    this.plots = new Plots(root, this.#channel, signal);
    this.address.onRemembered(() => this.#isOpen && this.#channel.ask("catch_up", [this.address.recall()]), signal);
    listenForGestures(root, this.#channel, this, signal);
    root.addEventListener("click", ({ target }) => target.closest("[data-print]") && printPage(), { signal });
    const nearby = new IntersectionObserver((entries) => {
      if (ON_DASHBOARD) markPresented(); // a widget host may have attached this panel only now
      if (!entries.some((entry) => entry.isIntersecting)) return;
      nearby.disconnect();
      this.#wake();
    }, { rootMargin: "150px" });
    if (identity.secondary || aloneBy("embed")) nearby.observe(root);
    else this.#wake();
    // A request must not overtake the opening, whose link would undo it.
    for (const type of ["focusin", "pointerdown"]) root.addEventListener(type, () => this.#wake(), { signal, capture: true });
    printing.views.add(this);
    signal.addEventListener("abort", () => {
      nearby.disconnect();
      printing.views.delete(this);
    });
  }

  #wake() {
    this.#isSeen = true;
    this.#open();
    if (this.#hasMore && this.#channel.isIdle) this.busy(false);
  }

  #open() {
    const { address } = this;
    return (this.#opening ??= this.#channel.ask("open", [address.parameters(), address.recall(), Object.keys(address.sharedParameters())]));
  }

  /** A phone reports a typed number only when the box is left, which a tap on a button does not do. */
  async #settled() {
    [...this.typing].forEach((box) => box.dispatchEvent(new Event("change", { bubbles: true })));
    return (await this.#channel.answersToControls()).every(({ problem }) => !problem);
  }

  get isDisplayed() { return this.#root.checkVisibility() && !this.#root.hasAttribute("data-lost"); }

  get isPrepared() { return this.#isPrepared && !this.#hasMore; }

  /** One step towards being fit to print. A first view that came with the page will do, if nothing is to change it. */
  async prepare() {
    if (!this.#content.firstChild || Object.keys(this.address.parameters()).length || this.address.recall()) this.#open();
    if (!this.#channel.isIdle) return;
    if (this.#hasMore) return void this.#continue();
    if (this.#root.querySelector("[data-plot]")) await loadPlotly(this.#channel).catch(console.error);
    this.#isPrepared = true;
  }

  message(message, request) {
    if (message.plotly) return this.plots.libraryArrived(message.buffers[0]);
    if (message.progress) return this.showProgress(message.progress);
    this.#isOpen ||= request?.action === "open";
    if (!this.#isOpen) return; // meant for another view of the same explorer
    if (request?.source || message.problem) this.#problem.textContent = "";
    if (message.problem && request) {
      this.#problem.textContent = message.problem;
      this.#problemSource = request.source;
      if (message.offer) this.#offer(...message.offer);
    }
    if (message.view) this.#show(message);
    this.#placeProblem();
    if (message.download && request) downloadCsv(message.download);
    if (message.fault) console.error(message.problem);
  }

  #show({ view, parts, link, remember, more, still }) {
    this.#problem.remove();
    morph(this.#content, view);
    for (const element of this.#content.querySelectorAll("[data-part]")) {
      const name = element.dataset.part;
      if (name in parts) this.#parts.set(name, parts[name]);
      if (this.#shownParts.get(element) !== this.#parts.get(name)) morph(element, this.#parts.get(name));
      this.#shownParts.set(element, this.#parts.get(name));
    }
    for (const control of this.#content.querySelectorAll("[data-set]")) {
      // The visitor's value may be newer than Python's.
      if (!this.typing.has(control) && !this.#channel.isWaiting(control)) resetControl(control);
    }
    this.address.follow(link);
    if (remember !== null) this.address.remember(remember);
    this.#hasMore = more;
    clearTimeout(this.#resting);
    if (still) this.#resting = setTimeout(() => this.#channel.ask("refresh_still"), MILLISECONDS_TO_REST);
    const update = ++this.#updates;
    this.#root.toggleAttribute("data-drawing", true);
    this.plots.update(parts).then(() => {
      this.#root.toggleAttribute("data-ready", true);
      this.#root.toggleAttribute("data-drawing", update !== this.#updates);
    });
  }

  busy(isBusy) {
    if (!isBusy && this.#hasMore && (this.#isSeen || mayWorkAhead())) return this.#continue();
    this.#root.ariaBusy = String(isBusy);
    if (!isBusy) this.#progress.replaceChildren();
  }

  #continue() {
    this.#hasMore = false;
    this.#channel.ask("continue");
  }

  /** A button after a refusal, for the nearest settings that work. */
  #offer(words, texts) {
    const onclick = () => this.#channel.ask("set", [texts], { source: this.#problemSource ?? this.#content });
    this.#problem.append(" ", make("button", "", { type: "button", textContent: words, onclick }));
  }

  showProgress({ task, fraction }) {
    if (this.#channel.isIdle || !this.#isSeen) return;
    this.#progress.replaceChildren(make("span", "", { textContent: task }), make("progress", "", { value: fraction, ariaLabel: task }));
  }

  showProblem(text, source) {
    this.#problem.textContent = text;
    this.#problemSource = source;
    this.#placeProblem();
  }

  #placeProblem() {
    const source = this.#problemSource;
    if (!this.#problem.textContent) this.#problem.remove();
    else if (source?.isConnected) (source.closest(".cv-row") ?? source.closest(".cv-control, .cv-figure") ?? source).after(this.#problem);
    else this.#content.prepend(this.#problem);
  }

  lost(cause = "") {
    if (this.#root.hasAttribute("data-lost")) return;
    this.#root.toggleAttribute("data-lost", true);
    const advice = ON_DASHBOARD ? "Reloading keeps your settings." : "Run this cell again.";
    const notice = make("p", "cv-lost cosviz-lost", { role: "alert", textContent: cause || `The connection to Python is lost. ${advice}` });
    const reload = () => { this.address.write(); location.reload(); };
    if (ON_DASHBOARD) notice.append(make("button", "cv-primary", { textContent: "Reload", onclick: reload }));
    this.#content.inert = true;
    this.#root.prepend(notice);
  }
}

/**
 * Shows a panel in `host`, and returns a function that ends it. A first view that is there already is taken
 * over; its `plots`, if given, are drawn without waiting for Python.
 */
function showPanel(model, host, identity, plots = null) {
  const closed = new AbortController();
  const view = new PanelView(model, host, identity, closed.signal);
  if (plots) view.plots.update(plots);
  return () => closed.abort();
}
