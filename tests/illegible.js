// For Person.illegible: one sentence for each piece of text that a reader cannot make out.
// On a projector all words count, and not only those in charts.
(isProjected) => {
  const SMALLEST = isProjected ? 14 : 11, SLACK = 2, PHONE = 600;
  const shown = (selector, root) => [...root.querySelectorAll(selector)].filter((element) =>
    element.checkVisibility({ visibilityProperty: true, opacityProperty: true }) && element.textContent.trim());
  const faults = [];
  const report = (element, fault) =>
    faults.push(`${element.closest("[data-figure]")?.dataset.figure ?? "page"}: “${element.textContent}” ${fault}`);
  const sticksOut = (box, frame) => box.left < frame.left - SLACK || box.right > frame.right + SLACK;
  // A line's box is taller than its letters.
  const overlap = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > SLACK &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 0.35 * Math.min(one.height, other.height);

  for (const explorer of document.querySelectorAll(".cosviz-explorer")) {
    for (const chart of shown(".cv-drawing, [data-plot]", explorer)) {
      // A plot is drawn again only when it comes into view.
      const { top, bottom } = chart.getBoundingClientRect();
      if (isProjected && chart.dataset.plot && (bottom < 0 || top > innerHeight)) continue;
      const isOpen = getComputedStyle(chart).overflow === "visible";
      const frame = (isOpen ? explorer : chart).getBoundingClientRect();
      const texts = shown("text", chart).map((text) => [text, text.getBoundingClientRect()]);
      texts.forEach(([text, box], place) => {
        const { a, b } = text.getScreenCTM();
        const size = Math.min(...[text, ...text.children].map((part) => parseFloat(getComputedStyle(part).fontSize))) * Math.hypot(a, b);
        if (size < SMALLEST - 0.01) report(text, `is ${size.toFixed(1)} px`);
        if (sticksOut(box, frame)) report(text, "is cut off");
        if (chart.dataset.plot) return; // plotly's slanted labels have boxes that overlap
        for (const [other, its] of texts.slice(0, place)) {
          if (overlap(box, its) && !(text.closest(".cv-handle") && other.matches(".cv-level"))) report(text, `overlaps “${other.textContent}”`);
        }
      });
    }
    for (const formula of shown("math", explorer)) {
      const frame = (formula.closest(".cv-scroll") ?? explorer).getBoundingClientRect();
      if (shown("mi, mn, mo", formula).some((part) => sticksOut(part.getBoundingClientRect(), frame))) report(formula, "is cut off");
    }
    // Only on a phone may a table scroll sideways.
    for (const table of explorer.clientWidth > PHONE ? shown(".cv-scroll > table", explorer) : []) {
      if (sticksOut(table.getBoundingClientRect(), table.parentElement.getBoundingClientRect())) report(table.rows[0], "heads a table that is cut off");
    }
    for (const words of shown(":not(svg *, input, select)", explorer)) {
      if (getComputedStyle(words).textOverflow === "ellipsis" && words.scrollWidth > words.clientWidth + 1) report(words, "is cut short");
      const size = parseFloat(getComputedStyle(words).fontSize);
      const hasOwnWords = [...words.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
      if (isProjected && hasOwnWords && size < SMALLEST - 0.01 && !words.closest("math, sub, sup")) report(words, `is ${size.toFixed(1)} px`);
    }
  }
  return faults;
}
