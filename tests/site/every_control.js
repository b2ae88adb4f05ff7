// Uses each control of an explorer, and waits for Python's answer.
async (root) => {
  const settled = async () => {
    do await new Promise((resume) => setTimeout(resume, 4));
    while (root.ariaBusy === "true");
  };
  const selectorOf = (control) => control.localName + ["data-action", "data-arguments", "data-set", "data-drag", "data-step", "type", "role"]
    .filter((name) => control.hasAttribute(name)).map((name) => `[${name}="${CSS.escape(control.getAttribute(name))}"]`).join("");
  const enter = (control, value) => {
    control.value = value;
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  };
  const press = (control, key) => control.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const ways = (control) => {
    if (control.matches("select")) {
      const [chosen, values] = [control.value, [...control.options].map(({ value }) => value)];
      return [...values.filter((value) => value !== chosen), chosen].map((value) => (one) => enter(one, value));
    }
    if (control.matches("[type=range]")) return [control.max, control.min, control.value].map((value) => (one) => enter(one, value));
    if (control.matches("[data-number]")) return ["ArrowUp", "ArrowDown"].map((key) => (one) => press(one, key));
    if (control.matches("[role=slider]")) return ["ArrowLeft", "ArrowRight"].map((key) => (one) => press(one, key));
    return [(one) => one.dispatchEvent(new MouseEvent("click", { bubbles: true }))];
  };

  const use = async (selector) => {
    const find = () => root.querySelector(`${selector}:not(:disabled)`);
    if (!find()) return [];
    const used = { name: `${root.dataset.name}: ${selector.replaceAll("\\", "")}`, answered: false, changed: false, problem: "" };
    for (const way of ways(find())) {
      const before = root.innerHTML;
      if (find()) way(find());
      used.answered ||= root.ariaBusy === "true";
      await settled();
      used.changed ||= root.innerHTML !== before;
      used.problem ||= root.querySelector(".cosviz-problem")?.textContent ?? "";
    }
    return [used];
  };

  scrollTo(0, 0); // out of sight, plots are not redrawn, which is slow without a graphics card
  // Presets come last, because they may lead to other data, with other controls.
  const kinds = ["[data-step]", "select[data-set], [data-number], [type=range], [type=checkbox]", "[data-action]"];
  const controls = kinds.flatMap((kind) => [...root.querySelectorAll(kind)]);
  const used = [];
  for (const selector of new Set(controls.map(selectorOf))) used.push(...(await use(selector)));
  return used;
}
