// A 3-D plot. plotly draws its surfaces; the camera, the axes and the marks are kept here, in SVG behind and
// before them, so that moving a mark costs no WebGL. Where plotly cannot draw, the surfaces are SVG too.

const DEGREES_PER_KEY = 10, DEGREES_PER_PIXEL = 0.45, PIXELS_OF_A_SHAKY_CLICK = 4, STILL_CELLS = 40;
const AXES = ["x", "y", "z"], RADIANS = Math.PI / 180;
const TYPED_ARRAYS = {
  f8: Float64Array, f4: Float32Array, i4: Int32Array, u4: Uint32Array, i2: Int16Array, u2: Uint16Array, i1: Int8Array, u1: Uint8Array,
};

class Scene {
  #element; #channel; #figure; #sheets; #places; #view; #marks = {}; #plotly = null; #asStill = false; #painted;
  #back = shape("svg"); #still = shape("g"); #front = shape("svg");

  /** `view` outlives the element: its `around` and `above` are the camera's angles in degrees. */
  constructor(element, view, channel) {
    this.#element = element;
    this.#view = view;
    this.#channel = channel;
    Object.assign(element, { role: "slider", tabIndex: 0, ariaLabel: "View of the surface", ariaValueMin: -180, ariaValueMax: 180 });
    Object.assign(element.style, { position: "relative", isolation: "isolate", cursor: "grab", touchAction: "pan-y", userSelect: "none" });
    for (const [layer, level] of [[this.#back, -1], [this.#front, 1]]) {
      layer.style.cssText = `position:absolute;inset:0;width:100%;height:100%;z-index:${level};pointer-events:none`;
      layer.ariaHidden = true;
      element.append(layer);
    }
    element.addEventListener("pointerdown", (event) => event.button === 0 && this.#press(event));
    element.addEventListener("touchstart", (event) => {
      event.stopPropagation(); // or plotly would keep the finger from scrolling the page
      if (event.target.closest(".cv-handle")) event.preventDefault();
    }, { capture: true, passive: false });
    for (const type of ["touchmove", "wheel"]) element.addEventListener(type, (event) => event.stopPropagation(), { capture: true, passive: true });
    element.addEventListener("keydown", (event) => {
      if (!event.key.startsWith("Arrow") || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const [direction, steps] = KEY_STEPS[event.key];
      const degrees = steps * DEGREES_PER_KEY;
      this.#turn(...(direction === "horizontal" ? [degrees, 0] : [0, degrees]));
    });
  }

  /** Draws at once all that needs no plotly. The marks are JSON in the parent's `data-marks`. */
  show(figure, { asStill = false } = {}) {
    if (figure !== this.#figure) this.#sheets = null;
    const { x = 1.25, y = 1.25, z = 1.25 } = figure.layout.scene.camera?.eye ?? {};
    this.#view.around ??= Math.round(Math.atan2(y, x) / RADIANS);
    this.#view.above ??= Math.round(Math.atan2(z, Math.hypot(x, y)) / RADIANS);
    this.#figure = figure;
    this.#asStill = asStill;
    this.#marks = JSON.parse(this.#element.parentElement.dataset.marks ?? "{}");
    this.#paint();
  }

  /** Has plotly draw `data` under this camera. Its `layout` is changed. */
  async render(plotly, data, layout) {
    const { scene } = layout;
    Object.assign(scene, { dragmode: false, camera: { ...scene.camera, eye: this.#eye() } });
    if (this.#ranges) {
      const sides = this.#sides().map((side) => (2 * side) / layout.height); // plotly's view is 2 high
      const camera = { eye: this.#eye(), projection: { type: "orthographic" } };
      Object.assign(scene, { camera, aspectmode: "manual", aspectratio: { x: sides[0], y: sides[1], z: sides[2] } });
      for (const axis of AXES) Object.assign(scene[`${axis}axis`], { visible: false, showspikes: false });
      layout.margin = { l: 0, r: 0, t: 0, b: 0 };
    }
    await plotly.react(this.#element, data, { ...layout, uirevision: undefined }, PLOT_CONFIG);
    // plotly reads pixels back at each move of the mouse, even with nothing to say about them.
    this.#element.querySelector(".plot-container").style.pointerEvents = scene.hovermode === false ? "none" : "";
    this.#plotly = this.#element.querySelector("canvas") && !this.#element.querySelector(".no-webgl") ? plotly : null;
    this.#paint();
  }

  /** The picture as one SVG, for saving. */
  async picture() {
    const { clientWidth: width, clientHeight: height, data, layout } = this.#element;
    const href = this.#plotly && (await this.#plotly.toImage({ data, layout }, { format: "png", width, height, scale: 2 }));
    const whole = styledCopy(this.#back);
    whole.append(...(href ? [shape("image", { href, width, height })] : []), ...styledCopy(this.#front).children);
    return whole;
  }

  // Geometry

  /** Null for a figure that leaves an axis to plotly. Such a one keeps plotly's frame, and has no still. */
  get #ranges() {
    const axes = AXES.map((axis) => this.#figure.layout.scene[`${axis}axis`]);
    return axes.every((axis) => axis?.range && !axis.type) ? axes.map((axis) => axis.range) : null;
  }

  get #em() { return parseFloat(getComputedStyle(this.#element).fontSize); }

  #eye() {
    const [turn, tilt] = [this.#view.around * RADIANS, this.#view.above * RADIANS];
    const [x, y, z] = [Math.cos(turn) * Math.cos(tilt), Math.sin(turn) * Math.cos(tilt), Math.sin(tilt)].map((part) => 2.2 * part);
    return { x, y, z };
  }

  /** The box's sides in pixels. They leave room for the labels, and stay as they are during a turn. */
  #sides() {
    const { x = 1, y = 1, z = 1 } = this.#figure.layout.scene.aspectratio ?? {};
    const [em, across] = [this.#em, Math.hypot(x, y)];
    const scale = Math.min((this.#element.clientWidth - 5.6 * em) / across, (this.#element.clientHeight - 2.8 * em) / (0.44 * across + 0.9 * z));
    return [x * scale, y * scale, z * scale];
  }

  /** From a point of the data to [left, top, nearness], in pixels. */
  #projection() {
    const [turn, tilt] = [this.#view.around * RADIANS, this.#view.above * RADIANS];
    const [ranges, sides, { clientWidth, clientHeight }] = [this.#ranges, this.#sides(), this.#element];
    return (point) => {
      const [x, y, z] = ranges.map(([low, high], axis) => ((point[axis] - low) / (high - low) - 0.5) * sides[axis]);
      const towards = x * Math.cos(turn) + y * Math.sin(turn);
      return [
        clientWidth / 2 - x * Math.sin(turn) + y * Math.cos(turn),
        clientHeight / 2 + towards * Math.sin(tilt) - z * Math.cos(tilt),
        towards * Math.cos(tilt) + z * Math.sin(tilt),
      ];
    };
  }

  /** Each surface, with its points as rows of [x, y, z, the value that colours it]. */
  #surfaces() {
    return (this.#sheets ??= this.#figure.data.filter((trace) => trace.type === "surface").map((trace) => {
      const [x, y, z, shade = z] = [trace.x, trace.y, trace.z, trace.surfacecolor].map(plainArray);
      const rows = z.map((row, j) => row.map((height, i) => [x?.[j]?.[i] ?? x?.[i] ?? i, y?.[j]?.[i] ?? y?.[j] ?? j, height ?? NaN, shade[j][i]]));
      return { trace, rows };
    }));
  }

  /** Whether the way from a point to the eye passes through the first surface, which is over an even grid. */
  #isHidden(point) {
    const { rows } = this.#surfaces()[0], ranges = this.#ranges, eye = this.#eye();
    const { x = 1, y = 1, z = 1 } = this.#figure.layout.scene.aspectratio ?? {};
    const step = [eye.x / x, eye.y / y, eye.z / z].map((part, axis) => (part * (ranges[axis][1] - ranges[axis][0])) / 150);
    const nearest = (value, [low, high]) => Math.round(((value - low) / (high - low)) * (rows.length - 1));
    for (let steps = 3, wasAbove; ; steps++) {
      const cell = rows[nearest(point[1] + steps * step[1], ranges[1])]?.[nearest(point[0] + steps * step[0], ranges[0])];
      const height = point[2] + steps * step[2];
      if (!cell || height > ranges[2][1]) return false;
      if (height > cell[2] !== (wasAbove ??= height > cell[2])) return true;
    }
  }

  // Drawing

  #paint() {
    const { around, above } = this.#view, { clientWidth, clientHeight } = this.#element;
    Object.assign(this.#element, { ariaValueNow: Math.round(around), ariaValueText: `turned by ${Math.round(around)} degrees, seen from ${Math.round(above)} degrees above` });
    if (!this.#ranges || !clientWidth) return;
    const project = this.#projection(), isStill = this.#asStill || !this.#plotly;
    const wanted = [this.#figure, around, above, clientWidth, clientHeight, isStill];
    if (!wanted.every((part, place) => part === this.#painted?.[place])) {
      this.#painted = wanted;
      this.#places = null;
      for (const layer of [this.#back, this.#front]) layer.setAttribute("viewBox", `0 0 ${clientWidth} ${clientHeight}`);
      this.#still.replaceChildren(...(isStill ? this.#facets(project) : []));
      this.#back.replaceChildren(...this.#frame(project), this.#still);
      this.#element.toggleAttribute("data-still", isStill);
      this.#element.querySelector(".plot-container")?.style.setProperty("visibility", isStill ? "hidden" : "");
    }
    this.#front.replaceChildren(...this.#marked(project));
  }

  /** The floor and the two far walls, with numbers along the near edges and up the left one. */
  #frame(project) {
    const ranges = this.#ranges, eye = this.#eye();
    const near = AXES.map((axis, place) => ranges[place][Number(eye[axis] > 0)]);
    const far = AXES.map((axis, place) => ranges[place][Number(eye[axis] <= 0)]);
    const [floor, top] = ranges[2], em = this.#em;
    const stroke = (style, ...points) => shape("path", { d: pathThrough(points.map(project)), style: `stroke-linejoin:round;${style}` });
    const [walls, grid, labels] = [[], [], []];
    const label = (words, [left, top], style, more) =>
      labels.push(shape("text", { x: left, y: top, dy: "0.35em", "text-anchor": "middle", style, ...more }, words));
    const [leftmost] = [[near[0], far[1]], [far[0], near[1]]].sort((one, other) => project([...one, floor])[0] - project([...other, floor])[0]);
    for (const axis of [0, 1, 2]) {
      const [one, other] = [(axis + 1) % 3, (axis + 2) % 3];
      const corner = (...moved) => far.map((value, place) => (moved.includes(place) ? near[place] : value));
      walls.push(stroke(`fill:var(--wash);fill-opacity:${axis === 2 ? 1 : 0.55};stroke:var(--line)`, far, corner(one), corner(one, other), corner(other), far));
      const { title, range } = this.#figure.layout.scene[`${AXES[axis]}axis`];
      const edge = axis === 2 ? [...leftmost, floor] : [near[0], near[1], floor];
      const on = (value) => project(edge.with(axis, value));
      const [from, to] = range.map(on), length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      const way = Math.sign(to[0] - from[0]) / length;
      const [right, down] = axis === 2 ? [-1, 0] : [-(to[1] - from[1]) * way, (to[0] - from[0]) * way];
      const beside = ([left, top], ems) => [left + right * ems * em * 1.25, top + down * ems * em];
      for (const tick of roundTicks(...range, length / ((axis === 2 ? 2 : 3.2) * em))) {
        grid.push(stroke("fill:none;stroke:var(--line)", ...[corner(one), far, corner(other)].map((point) => point.with(axis, tick))));
        const words = String(tick).replace("-", "−");
        if (length < 4 * em) continue; // seen end-on
        const margin = (0.55 * em * (range[1] - range[0])) / length; // the two axes' last numbers meet at a corner
        if (axis < 2) label(words, beside(on(Math.min(Math.max(tick, range[0] + margin), range[1] - margin)), 1.15), "fill:var(--muted)");
        else if (tick > floor) label(words, beside(on(tick), 0.4), "fill:var(--muted)", { "text-anchor": "end" });
      }
      if (length < 4 * em) continue;
      const [left, up] = axis === 2 ? [Math.max(on(top)[0] - 2 * em, 1), on(top)[1] - 1.5 * em] : beside(on((range[0] + range[1]) / 2), 2.5);
      const slant = Math.atan2(-right, down) / RADIANS;
      const kept = Math.min(up, this.#element.clientHeight - (0.7 + 2.2 * Math.abs(right)) * em);
      label(title?.text ?? "", [left, kept], "fill:var(--ink)", axis === 2 ? { "text-anchor": "start" } : { transform: `rotate(${slant} ${left} ${kept})` });
    }
    return [...walls, ...grid, ...labels];
  }

  /** The surfaces as flat cells from the back to the front, with the dots halfway. */
  #facets(project) {
    const pieces = this.#figure.data.filter((trace) => trace.type === "scatter3d" && trace.mode === "markers").map(({ x, y, z, marker }) => {
      const [across, along, up] = [x, y, z].map(plainArray);
      const d = across.map((value, place) => `${pathThrough([project([value, along[place], up[place]])])}h0`).join("");
      return [0, shape("path", { d, stroke: marker?.color, "stroke-width": 1.6 * marker?.size, "stroke-linecap": "round" })];
    });
    const [floor, top] = this.#ranges[2], mean = (points, part) => points.reduce((sum, point) => sum + point[part], 0) / 4;
    for (const { trace, rows } of this.#surfaces()) {
      const colourOf = colouring(this.#figure.layout[trace.coloraxis] ?? trace);
      for (const [j, below] of strides(rows.length)) {
        for (const [i, beside] of strides(rows[0].length)) {
          const corners = [rows[j][i], rows[j][beside], rows[below][beside], rows[below][i]];
          const seen = corners.map((point) => project(point.with(2, Math.min(Math.max(point[2], floor), top))));
          if (!Number.isFinite(mean(seen, 2)) || corners.every(([, , z]) => z < floor || z > top)) continue;
          const fill = colourOf(mean(corners, 3), brightness(seen));
          const look = trace.opacity < 1 ? { "fill-opacity": trace.opacity } : { stroke: fill, "stroke-width": 0.7, "stroke-linejoin": "round" };
          pieces.push([mean(seen, 2), shape("path", { d: `${pathThrough(seen)}z`, fill, ...look })]);
          for (const [stroke, ends] of contoursThrough(corners, trace.contours)) {
            if (ends.some(([, , z]) => z < floor || z > top)) continue;
            pieces.push([mean(seen, 2) + 12, shape("path", { d: pathThrough(ends.map(project)), stroke, "stroke-width": 0.8, fill: "none" })]);
          }
        }
      }
    }
    return pieces.sort(([one], [other]) => one - other).map(([, piece]) => piece);
  }

  /** `lines` are [style, points]. `point` is `at` a place, has `words` and `hairs` over the first surface, and `sets` two settings. */
  #marked(project) {
    const { lines = [], point } = this.#marks;
    const marks = lines.map(([style, points]) =>
      shape("path", { d: pathThrough(points.map(project)), style: `fill:none;stroke-linecap:round;stroke-linejoin:round;${style}` }));
    if (!point) return marks;
    const [left, top] = project(point.at), em = this.#em, half = (0.32 * point.words.length + 0.5) * em;
    const x = Math.min(Math.max(left, half + 1), this.#element.clientWidth - half - 1), y = top + (top > 3 * em ? -2 : 2) * em;
    const hair = (d, opacity) => shape("path", { d, opacity, style: "fill:none;stroke:#fff;stroke-width:1.8;stroke-dasharray:5 5" });
    const hairs = point.hairs.flatMap((points) => {
      const hidden = points.map((each) => this.#isHidden(each));
      const inSight = points.map((each, place) => pathThrough([project(each)]).replace("M", place && !hidden[place - 1] && !hidden[place] ? "L" : "M"));
      return [hair(pathThrough(points.map(project)), 0.18), hair(inSight.join(""), 1)];
    });
    return [
      ...hairs,
      ...marks,
      shape("rect", { x: x - half, y: y - 0.85 * em, width: 2 * half, height: 1.7 * em, rx: 0.85 * em, style: "fill:var(--paper);stroke:var(--edge)" }),
      shape("text", { x, y, dy: "0.35em", "text-anchor": "middle", style: "fill:var(--ink);font-weight:650" }, point.words),
      shape("g", { class: "cv-handle cv-z cosviz-surface-point", transform: `translate(${left} ${top})`, style: "pointer-events:all;cursor:move" },
        shape("circle", { class: "cv-reach", r: 20 }), shape("circle", { class: "cv-knob", r: 8.5 })),
    ];
  }

  // Gestures

  /** A drag moves the point if it starts there, and else turns. A click on the first surface brings the point. */
  #press(start) {
    const element = this.#element, ended = new AbortController(), { signal } = ended;
    const holdsPoint = Boolean(start.target.closest(".cv-handle"));
    let last = start;
    element.setPointerCapture(start.pointerId);
    element.addEventListener("pointermove", (event) => {
      const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (holdsPoint) return this.#movePoint(event, Infinity);
      if (last === start && Math.hypot(right, down) < PIXELS_OF_A_SHAKY_CLICK) return;
      last = event;
      this.#turn(-right * DEGREES_PER_PIXEL, down * DEGREES_PER_PIXEL);
    }, { signal });
    element.addEventListener("pointerup", (event) => last === start && !holdsPoint && this.#movePoint(event, 12), { signal });
    element.addEventListener("lostpointercapture", (event) => event.target === element && ended.abort(), { signal });
  }

  #turn(aside, upwards) {
    this.#view.around = ((((this.#view.around + aside) % 360) + 540) % 360) - 180;
    this.#view.above = Math.max(-30, Math.min(85, this.#view.above + upwards));
    this.#plotly?.relayout(this.#element, { "scene.camera.eye": this.#eye() });
    this.#paint();
  }

  /** To where the first surface comes nearest to the pointer, within `reach`. Of two such places, to the one in front. */
  #movePoint({ clientX, clientY }, reach) {
    if (!this.#marks.point) return;
    const { left, top } = this.#element.getBoundingClientRect(), project = this.#projection();
    this.#places ??= this.#surfaces()[0].rows.flat().map((point) => ({ point, seen: project(point) }));
    const off = ({ seen: [x, y] }) => Math.sqrt((left + x - clientX) ** 2 + (top + y - clientY) ** 2);
    const least = this.#places.reduce((nearest, place) => (off(place) < nearest ? off(place) : nearest), Infinity);
    if (least >= reach) return;
    const hits = this.#places.filter((place) => off(place) < least + 2).sort((one, other) => off(one) - off(other));
    const front = Math.max(...hits.map(({ seen }) => seen[2]));
    const { point } = hits.find(({ seen }) => seen[2] > front - 20);
    const settings = Object.fromEntries(this.#marks.point.sets.map((name, axis) => [name, point[axis].toFixed(2)]));
    this.#channel.ask("set", [settings], { source: this.#element, key: "point" });
  }
}

function shape(name, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

function pathThrough(points) {
  return `M${points.map(([left, top]) => `${left.toFixed(1)} ${top.toFixed(1)}`).join(" ")}`;
}

/** At most `room` steps of 1, 2 or 5 times a power of ten. */
function roundTicks(low, high, room) {
  const least = (high - low) / Math.min(Math.max(room, 2), 4.5), power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least), first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, place) => Number(((first + place) * step).toPrecision(6)));
}

/** Neighbouring positions among `count`, thinned out to the still's cells. */
function strides(count) {
  const cells = Math.min(count - 1, count > 4 * STILL_CELLS ? 4 * STILL_CELLS : STILL_CELLS);
  return Array.from({ length: cells }, (_, cell) => [cell, cell + 1].map((edge) => Math.round((edge * (count - 1)) / cells)));
}

/** The pieces of a surface's contour lines that lie in one cell, each as its colour and its ends. */
function* contoursThrough(corners, contours) {
  for (const [axis, name] of AXES.entries()) {
    const { start, end, size, color } = contours?.[name] ?? {};
    for (let level = start; size > 0 && level < end; level += size) {
      const ends = corners.flatMap((from, place) => {
        const to = corners[(place + 1) % 4], share = (level - from[axis]) / (to[axis] - from[axis]);
        return from[axis] < level === to[axis] < level ? [] : [from.map((value, part) => value + share * (to[part] - value))];
      });
      if (ends.length) yield [color, ends];
    }
  }
}

/** How much light from the upper left falls on a cell, whichever of its sides shows. */
function brightness(corners) {
  const [u, v] = [0, 1].map((first) => corners[first].map((part, axis) => corners[first + 2][axis] - part));
  const normal = [0, 1, 2].map((axis) => u[(axis + 1) % 3] * v[(axis + 2) % 3] - u[(axis + 2) % 3] * v[(axis + 1) % 3]);
  const facing = (Math.sign(normal[2]) * (-0.3 * normal[0] - 0.7 * normal[1] + 0.65 * normal[2])) / (Math.hypot(...normal) || 1);
  return 0.72 + 0.3 * Math.max(facing, 0);
}

/** A plotly colour scale, as a function of a value and a brightness. */
function colouring({ colorscale, cmin = 0, cmax = 1 }) {
  const pen = new OffscreenCanvas(256, 1).getContext("2d"), gradient = pen.createLinearGradient(0, 0, 256, 0);
  for (const [stop, colour] of Array.isArray(colorscale) ? colorscale : [[0, "grey"]]) gradient.addColorStop(stop, colour);
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, 256, 1);
  const { data } = pen.getImageData(0, 0, 256, 1);
  return (value, light) => {
    const first = 4 * Math.round(255 * Math.min(Math.max((value - cmin) / (cmax - cmin), 0), 1));
    return `rgb(${[0, 1, 2].map((channel) => Math.round(light * data[first + channel]))})`;
  };
}

/** plotly writes a NumPy array as base 64. */
function plainArray(values) {
  if (!values?.bdata) return values;
  const flat = [...new TYPED_ARRAYS[values.dtype](Uint8Array.from(atob(values.bdata), (letter) => letter.charCodeAt(0)).buffer)];
  const [rows, columns] = (values.shape ?? "").split(",").map(Number);
  return columns ? Array.from({ length: rows }, (_, row) => flat.slice(row * columns, (row + 1) * columns)) : flat;
}
