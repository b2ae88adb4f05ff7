// Saves a figure as a file that looks the same without the page's style sheet.

const DRAWING_STYLES = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin",
  "opacity", "font-family", "font-size", "font-weight", "font-style", "paint-order", "image-rendering",
];
const PNG_WIDTH = 1600;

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

async function saveFigure(figure, format, plots) {
  const name = `cosviz-${figure.dataset.figure}.${format}`;
  const plot = figure.querySelector("[data-plot]");
  if (plot) return download(name, await plots.image(plot, format));
  const drawing = figure.querySelector("svg.cv-drawing");
  const svg = standaloneSvg(drawing);
  downloadBlob(name, format === "svg" ? svg : await asPng(svg, drawing.viewBox.baseVal));
}

function standaloneSvg(drawing) {
  const copy = drawing.cloneNode(true);
  const originals = drawing.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, position) => {
    const computed = getComputedStyle(originals[position]);
    element.removeAttribute("style");
    for (const name of DRAWING_STYLES) element.style.setProperty(name, computed.getPropertyValue(name));
  });
  const { width, height } = drawing.viewBox.baseVal;
  const paper = document.createElementNS(drawing.namespaceURI, "rect");
  paper.setAttribute("fill", getComputedStyle(drawing.closest(".cosviz-explorer")).backgroundColor);
  for (const element of [copy, paper]) {
    element.setAttribute("width", width);
    element.setAttribute("height", height);
  }
  copy.prepend(paper);
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}

async function asPng(svg, { width, height }) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_WIDTH, Math.round((PNG_WIDTH * height) / width));
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}
