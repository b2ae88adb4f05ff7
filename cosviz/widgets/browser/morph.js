// Makes the page match new markup by changing only what differs, so focus and a running drag survive.

// State that the browser owns and Python knows nothing of.
const OWN_ATTRIBUTES = new Set(["open", "data-playing", "data-copied"]);
// An element that differs in one of these is another thing, not a changed one.
const IDENTITY = ["data-part", "data-plot", "data-figure", "data-set", "data-drag", "type"];

function make(name, className, properties = {}) {
  return Object.assign(document.createElement(name), { className, ...properties });
}

function morph(element, markup) {
  const wanted = element.cloneNode(false);
  wanted.innerHTML = markup;
  morphChildren(element, wanted);
}

/** A control keeps what the visitor put into it, whatever its attributes say. This shows Python's value. */
function resetControl(control) {
  if (control.type === "checkbox") control.checked = control.defaultChecked;
  else if (control.options) control.selectedIndex = Math.max([...control.options].findIndex((option) => option.defaultSelected), 0);
  else if (control.value !== control.defaultValue) control.value = control.defaultValue;
}

function morphChildren(element, wanted) {
  const wantedNodes = [...wanted.childNodes];
  let current = element.firstChild;
  wantedNodes.forEach((node, position) => {
    if (node.isEqualNode(current)) return void (current = current.nextSibling);
    let match = current;
    while (match && !isSameKind(match, node)) match = match.nextSibling;
    // Skipping ahead is only right if what is skipped is not needed further on.
    if (match !== current && wantedNodes.slice(position + 1).some((later) => isSameKind(current, later))) match = null;
    if (!match) return element.insertBefore(node, current);
    while (current !== match) current = removeAndGoOn(current);
    morphNode(match, node);
    current = match.nextSibling;
  });
  while (current) current = removeAndGoOn(current);
}

function removeAndGoOn(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function isSameKind(one, other) {
  if (one.nodeName !== other.nodeName) return false;
  if (one.nodeType !== Node.ELEMENT_NODE) return true;
  return one.classList[0] === other.classList[0] && IDENTITY.every((name) => one.getAttribute(name) === other.getAttribute(name));
}

function morphNode(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) return void (node.data = wanted.data);
  if (node.hasAttribute("data-part") || node.hasAttribute("data-plot")) return;
  for (const name of node.getAttributeNames()) {
    if (!wanted.hasAttribute(name) && !OWN_ATTRIBUTES.has(name)) node.removeAttribute(name);
  }
  for (const name of wanted.getAttributeNames()) {
    const text = wanted.getAttribute(name);
    if (node.getAttribute(name) !== text) node.setAttribute(name, text);
  }
  morphChildren(node, wanted);
}
