// Saves a figure as a file that looks the same without the page's style sheet.

const DRAWING_STYLES = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin",
  "opacity", "font-family", "font-size", "font-weight", "font-style", "paint-order", "image-rendering",
];
const PNG_WIDTH = 1600;
const MARGIN = 14, TITLE_HEIGHT = 24;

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
  const svg = standaloneSvg(drawing, figure.querySelector(".cv-title > b").textContent);
  downloadBlob(name, format === "svg" ? svg : await asPng(svg));
}

function standaloneSvg(drawing, title) {
  const copy = drawing.cloneNode(true);
  const originals = drawing.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, position) => {
    const computed = getComputedStyle(originals[position]);
    element.removeAttribute("style");
    for (const name of DRAWING_STYLES) element.style.setProperty(name, computed.getPropertyValue(name));
  });
  const box = drawing.viewBox.baseVal;
  const [x, y, width, height] = [-MARGIN, -MARGIN - TITLE_HEIGHT, box.width + 2 * MARGIN, box.height + 2 * MARGIN + TITLE_HEIGHT];
  const { color, backgroundColor, fontFamily } = getComputedStyle(drawing.closest(".cosviz-explorer"));
  const shape = (name, attributes) => withAttributes(document.createElementNS(drawing.namespaceURI, name), attributes);
  const heading = shape("text", { y: 12 - TITLE_HEIGHT, fill: color, "font-family": fontFamily, "font-size": 13, "font-weight": 650 });
  heading.textContent = title;
  withAttributes(copy, { viewBox: `${x} ${y} ${width} ${height}`, width, height });
  copy.prepend(shape("rect", { x, y, width, height, fill: backgroundColor }), heading);
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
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
