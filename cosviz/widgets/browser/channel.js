// The line to Python. One request is in flight at a time, and of a drag only the latest position waits.

class Channel {
  #model; #listener; #inFlight = null; #waiting = [];
  #name = Math.random().toString(36).slice(2); #count = 0;

  /** `listener` has `message(message, request)`, `busy(isBusy)` and `lost(cause)`. */
  constructor(model, listener, signal) {
    this.#model = model;
    this.#listener = listener;
    const receive = (message, buffers) => this.#receive(message, buffers);
    model.on("msg:custom", receive);
    signal.addEventListener("abort", () => model.off("msg:custom", receive));
    model.onLost?.((cause) => listener.lost(cause));
    this.#watchKernel(model.widget_manager?.kernel, signal);
  }

  /** Resolves with the reply. `source` is the control that asked; a waiting request with the same `key` is replaced. */
  ask(action, values = [], { source = null, key = null, buffers = [] } = {}) {
    const request = { action, values, source, key, buffers };
    request.answer = new Promise((resolve) => (request.resolve = resolve));
    if (key !== null && this.#waiting.at(-1)?.key === key) this.#waiting.pop().resolve({});
    this.#waiting.push(request);
    this.#sendNext();
    return request.answer;
  }

  /** Resolves with the replies to all that controls have asked so far. */
  answersToControls() {
    return Promise.all([this.#inFlight, ...this.#waiting].filter((request) => request?.source).map(({ answer }) => answer));
  }

  get isIdle() { return !this.#inFlight && !this.#waiting.length; }

  isWaiting(source) { return [this.#inFlight, ...this.#waiting].some((request) => request?.source === source); }

  #sendNext() {
    if (!this.#inFlight && this.#waiting.length) {
      const request = (this.#inFlight = this.#waiting.shift());
      request.ticket = `${this.#name}-${this.#count++}`;
      this.#model.send({ action: request.action, arguments: request.values, ticket: request.ticket }, undefined, request.buffers);
    }
    this.#listener.busy(!this.isIdle);
  }

  #receive(message, buffers) {
    const request = message.ticket && message.ticket === this.#inFlight?.ticket ? this.#inFlight : null;
    if (request) {
      this.#inFlight = null;
      // Python can work on the next step while this one is drawn.
      if (this.#waiting.length) this.#sendNext();
    }
    try {
      this.#listener.message({ ...message, buffers }, request);
    } finally {
      request?.resolve(message);
      this.#sendNext();
    }
  }

  #watchKernel(kernel, signal) {
    if (!kernel) return;
    const check = () => {
      const isGone = ["dead", "restarting", "autorestarting", "terminating"].includes(kernel.status);
      if (isGone || kernel.connectionStatus !== "connected") this.#listener.lost();
    };
    for (const change of [kernel.statusChanged, kernel.connectionStatusChanged]) {
      change.connect(check);
      signal.addEventListener("abort", () => change.disconnect(check));
    }
  }
}
