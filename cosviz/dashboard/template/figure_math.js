// LaTeX in a plotly figure. plotly needs MathJax's SVG output, which Voila lacks, so such a text is hidden
// behind a twin that Voila typesets.

const TEX = /\$[^$\s]([^$]*[^$\s])?\$(?!\d)/; // but not "$5 to $7"
const twins = new WeakMap(), sizes = new ResizeObserver((changes) => typesetAll(changes.map(({ target }) => target)));

async function typeset(text) {
  twins.get(text)?.remove();
  const hasMath = TEX.test(text.dataset.unformatted) && !text.hasAttribute("data-notex");
  text.classList.toggle("page-has-math", hasMath);
  if (!hasMath || !text.isConnected) return;
  const { x, y, width, height } = text.getBBox(), { font, fill, textAnchor } = getComputedStyle(text);
  if (!width) return sizes.observe(text); // it is hidden for now
  const twin = document.createElementNS(text.namespaceURI, "foreignObject");
  const place = { x, y, width, height, class: "page-math", transform: text.getAttribute("transform") ?? "" };
  for (const [name, value] of Object.entries(place)) twin.setAttribute(name, value);
  const line = twin.appendChild(document.createElement("div"));
  Object.assign(line.style, { font, color: fill, justifyContent: textAnchor === "middle" ? "center" : textAnchor });
  line.appendChild(document.createElement("span")).textContent = text.textContent;
  twins.set(text, twin);
  text.after(twin);
  const { rendermime } = await widgetManager(); // see widgets.js
  if (twin.isConnected) rendermime.latexTypesetter.typeset(line);
}

const typesetAll = (elements) => new Set(elements).forEach((each) => each.matches("text[data-unformatted]") && typeset(each));
new MutationObserver((changes) => typesetAll(changes.map(({ target }) => target)))
  .observe(document.body, { subtree: true, attributeFilter: ["data-unformatted", "x", "y", "transform"] });
typesetAll(document.querySelectorAll("text[data-unformatted]"));
