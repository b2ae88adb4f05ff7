// Shares the keyboard with JupyterLab: a control keeps the keys that it uses, and the rest are shortcuts.

const CONTROL_KEYS = /^(Arrow.+|Page.+|Home|End|Enter|Tab| )$/;
const EDITING_KEYS = /^([acvxyz]|Arrow.+|Home|End|Backspace|Delete)$/i;
const TEXT_BOXES = "select, textarea, input:not([type=range], [type=checkbox], [type=radio], [type=file])";

function isForControl({ target, key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (key === "Escape" || (key === "Enter" && (shiftKey || altKey))) return false;
  // Windows reports AltGr as Ctrl and Alt together.
  const isCommand = metaKey || (ctrlKey && !altKey);
  if (target.matches(TEXT_BOXES)) return !isCommand || EDITING_KEYS.test(key);
  return !isCommand && !altKey && CONTROL_KEYS.test(key);
}

function shareKeyboard(root, signal) {
  const decide = (event) => root.toggleAttribute("data-lm-suppress-shortcuts", isForControl(event));
  // On the window and capturing, to come before JupyterLab, which looks for that attribute.
  addEventListener("keydown", (event) => event.target instanceof Element && root.contains(event.target) && decide(event), { capture: true, signal });
  // Despite that attribute, JupyterLab would cancel what Enter does in a text box.
  root.addEventListener("keydown", (event) => !ON_DASHBOARD && isForControl(event) && event.stopPropagation(), { signal });
}
