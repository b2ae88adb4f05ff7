// Saves a figure as a file that stands on its own: title, pictures, legend and caption, with no style sheet.

const SVG = "http://www.w3.org/2000/svg";
const DRAWING_STYLES = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin",
  "opacity", "font-family", "font-size", "font-weight", "font-style", "paint-order", "image-rendering", "display", "visibility",
];
const PNG_WIDTH = 1600, NARROWEST_SHEET = 440, SHEET_MARGIN = 16;

function download(name, href) {
  Object.assign(document.createElement("a"), { download: name, href }).click();
}

function downloadBlob(name, blob) {
  const href = URL.createObjectURL(blob);
  download(name, href);
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function downloadCsv({ name, text }) {
  // Without the byte-order mark Excel misreads every accented label.
  downloadBlob(name, new Blob(["\ufeff", text], { type: "text/csv" }));
}

// A save menu closes on a choice, on a click elsewhere, and on Escape.
function closeSaveMenus(event) {
  const [target] = event.composedPath();
  if (event.type === "keydown" && event.key !== "Escape") return;
  for (const menu of target.getRootNode().querySelectorAll(".cv-save[open]")) {
    if (event.type === "click" && menu.firstElementChild.contains(target)) continue;
    if (menu.contains(target)) menu.firstElementChild.focus();
    menu.open = false;
  }
}
for (const type of ["click", "keydown"]) document.addEventListener(type, closeSaveMenus, { capture: true });

async function saveFigure(figure, format, plots) {
  const shown = (selector) => [...figure.querySelectorAll(selector)].filter((element) => element.getClientRects().length);
  const pictures = await Promise.all(shown("svg.cv-drawing, [data-plot]").map(
    async (picture) => (picture.dataset.plot ? parsedSvg(await plots.image(picture, "svg")) : styledCopy(picture))));
  const sheet = new Sheet(Math.max(NARROWEST_SHEET, ...pictures.map((picture) => picture.width.baseVal.value)), getComputedStyle(figure.closest(".cosviz-explorer")));
  sheet.write(figure.dataset.savedAs ?? figure.querySelector(".cv-title > b").textContent, 14, 650);
  pictures.forEach((picture) => sheet.place(picture));
  sheet.explain(shown(".cv-key"));
  for (const paragraph of shown("p:not(figcaption *, details *, .cv-problem), figcaption")) {
    const words = paragraph.cloneNode(true);
    words.querySelectorAll("math[alttext]").forEach((formula) => formula.replaceWith(` ${formula.getAttribute("alttext")} `));
    words.querySelectorAll(".cv-key, .cv-how, details, button").forEach((element) => element.remove());
    sheet.write(words.textContent, 12, 400);
  }
  sheet.write(figure.closest(".cv-content").querySelector(".cv-foot").dataset.settings, 11, 400);
  const svg = sheet.file();
  downloadBlob(`cosviz-${figure.dataset.figure}.${format}`, format === "svg" ? svg : await asPng(svg));
}

/** An SVG file that is filled from the top down. */
class Sheet {
  #root = document.createElementNS(SVG, "svg");
  #ruler = new OffscreenCanvas(1, 1).getContext("2d");
  #width; #style; #top = 0;

  constructor(width, style) {
    this.#width = width;
    this.#style = style;
  }

  write(words, size, weight) {
    const lines = [];
    for (const word of words.match(/\S+/g) ?? []) {
      const fits = lines.length && this.#measure(`${lines.at(-1)} ${word}`, size, weight) <= this.#width;
      lines.push(fits ? `${lines.pop()} ${word}` : word);
    }
    for (const line of lines) this.#text(`${line} `, 0, (this.#top += 1.4 * size) - 0.4 * size, size, weight);
    this.#top += 8;
  }

  place(picture) {
    this.#root.append(withAttributes(picture, { x: (this.#width - picture.width.baseVal.value) / 2, y: this.#top }));
    this.#top += picture.height.baseVal.value + 12;
  }

  /** A legend: each key's mark is whatever box its ::before draws. */
  explain(keys) {
    let left = 0;
    for (const key of keys) {
      const mark = getComputedStyle(key, "::before");
      const [width, height] = [mark.width, mark.height].map(parseFloat);
      const length = width + 5 + this.#measure(key.textContent, 12, 400);
      if (left && left + length > this.#width) [left, this.#top] = [0, this.#top + 18];
      this.#add("rect", {
        x: left, y: this.#top + 8 - height / 2, width, height, fill: mark.backgroundColor, opacity: mark.opacity,
        rx: mark.borderTopLeftRadius.endsWith("%") ? width / 2 : parseFloat(mark.borderTopLeftRadius),
        stroke: mark.borderTopColor, "stroke-width": parseFloat(mark.borderTopWidth),
      });
      this.#text(key.textContent, left + width + 5, this.#top + 12, 12, 400);
      left += length + 14;
    }
    if (keys.length) this.#top += 24;
  }

  file() {
    const box = { x: -SHEET_MARGIN, y: -SHEET_MARGIN, width: this.#width + 2 * SHEET_MARGIN, height: this.#top + SHEET_MARGIN };
    this.#root.prepend(this.#add("rect", { ...box, fill: this.#style.backgroundColor }));
    withAttributes(this.#root, { viewBox: Object.values(box).join(" "), width: box.width, height: box.height });
    return new Blob([new XMLSerializer().serializeToString(this.#root)], { type: "image/svg+xml" });
  }

  #measure(words, size, weight) {
    this.#ruler.font = `${weight} ${size}px ${this.#style.fontFamily}`;
    return this.#ruler.measureText(words).width;
  }

  #text(words, x, y, size, weight) {
    const font = { "font-family": this.#style.fontFamily, "font-size": size, "font-weight": weight };
    this.#add("text", { x, y, fill: this.#style.color, ...font }).textContent = words;
  }

  #add(name, attributes) {
    return this.#root.appendChild(withAttributes(document.createElementNS(SVG, name), attributes));
  }
}

function styledCopy(drawing) {
  const copy = drawing.cloneNode(true);
  const originals = drawing.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, position) => {
    const computed = getComputedStyle(originals[position]);
    element.removeAttribute("style");
    for (const name of DRAWING_STYLES) element.style.setProperty(name, computed.getPropertyValue(name));
  });
  const { width, height } = drawing.viewBox.baseVal;
  const overflow = getComputedStyle(drawing).overflow === "visible" ? "visible" : "hidden";
  return withAttributes(copy, { width, height, style: `overflow:${overflow}` });
}

function parsedSvg(address) {
  const markup = decodeURIComponent(address.slice(address.indexOf(",") + 1));
  const svg = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  svg.querySelectorAll("foreignObject").forEach((formula) => formula.remove()); // no PNG may hold one; its LaTeX stays
  return svg;
}

function withAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

async function asPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_WIDTH, Math.round((PNG_WIDTH * image.height) / image.width));
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}
