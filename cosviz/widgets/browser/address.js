// A panel's state in the page's address, and what it keeps in the browser between visits.

// In JupyterLab the address belongs to JupyterLab.
const ON_DASHBOARD = document.documentElement.hasAttribute("data-cosviz-dashboard") || document.body.hasAttribute("data-voila");
// Safari refuses more than 100 changes of address in 30 seconds.
const MILLISECONDS_BETWEEN_ADDRESSES = 350;

class Address {
  #kind; #prefix; #shared; #settled; #link = {}; #timer = null; #writtenAt = -Infinity;

  /** See identity.py. `settled()` resolves once all that the visitor has entered is answered, to whether it was taken. */
  constructor({ kind, name, secondary, shared }, settled) {
    this.#kind = kind;
    this.#prefix = secondary ? `${name}.` : "";
    this.#shared = shared;
    this.#settled = settled;
  }

  parameters() { return { ...this.sharedParameters(), ...parametersAfter(this.#prefix) }; }

  sharedParameters() { return this.#shared === null ? {} : parametersAfter(this.#shared); }

  follow(link) {
    this.#link = link;
    const wait = this.#writtenAt + MILLISECONDS_BETWEEN_ADDRESSES - performance.now();
    if (wait <= 0) this.write();
    else this.#timer ??= setTimeout(() => this.write(), wait);
  }

  /** Brings the address up to date now, and returns it. */
  write() {
    clearTimeout(this.#timer);
    this.#timer = null;
    if (changeAddress(Object.entries(this.#link).map(([key, text]) => [this.#prefix + key, text]))) this.#writtenAt = performance.now();
    return location.href;
  }

  async copy(button) {
    const settled = this.#settled();
    const link = settled.then((isTaken) => (isTaken ? this.write() : Promise.reject()));
    try {
      // Safari lets a page write only during the tap, so it gets a promise of the text.
      const text = link.then((href) => new Blob([href], { type: "text/plain" }));
      text.catch(() => {});
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": text })]);
    } catch {
      if (!(await settled)) return;
      // A class served over plain HTTP has no clipboard interface.
      const box = document.body.appendChild(make("textarea", "", { value: await link }));
      box.select();
      document.execCommand("copy");
      box.remove();
      button.focus();
    }
    button.toggleAttribute("data-copied", true);
    setTimeout(() => button.removeAttribute("data-copied"), 2000);
  }

  togglePresenting(root) { present(isPresenting() ? null : root); }

  /** Calls `react` when another tab, or another panel in this one, has remembered something for this kind. */
  onRemembered(react, signal) {
    const check = ({ key, newValue }) => key === `cosviz:${this.#kind}` && newValue && react();
    addEventListener("storage", check, { signal });
    addEventListener("cosviz-stored", ({ detail }) => detail.by !== this && check(detail), { signal });
  }

  // Storage can be switched off, as in some iframes; the page then works without it.
  recall() {
    try { return JSON.parse(localStorage.getItem(`cosviz:${this.#kind}`)); } catch { return null; }
  }

  remember(value) {
    const [key, newValue] = [`cosviz:${this.#kind}`, JSON.stringify(value)];
    try {
      if (localStorage.getItem(key) === newValue) return;
      localStorage.setItem(key, newValue);
      dispatchEvent(new CustomEvent("cosviz-stored", { detail: { key, newValue, by: this } }));
    } catch { /* see above */ }
  }
}

function parametersAfter(prefix) {
  const mine = [...new URLSearchParams(ON_DASHBOARD ? location.search : "")].filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(mine.map(([key, text]) => [key.slice(prefix.length), text]));
}

/** A text of null removes its parameter. Says whether the address changed. */
function changeAddress(changes) {
  const url = new URL(location.href);
  for (const [key, text] of changes) {
    if (text === null) url.searchParams.delete(key);
    else url.searchParams.set(key, text);
  }
  if (!ON_DASHBOARD || url.href === location.href) return false;
  history.replaceState(history.state, "", url);
  return true;
}
