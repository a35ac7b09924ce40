// Draws each plot of curves to fit the screen and the lines that the reader has chosen.

/** @typedef {[x: number, y: number, low: number, high: number, xText: string, yText: string]} Point */
/** @typedef {{name: string, colour: string, isDashed: boolean, isHidden: boolean, points: Point[]}} Line */
/** @typedef {{title: string, series: [value: number, text: string][][]}} Axis The ticks, from the finest series. */
/** @typedef {[lines: number[], x: number, y: number, text: string]} Crossing */
/** @typedef {{x: Axis, y: Axis, lines: Line[], crossings: Crossing[]}} Curves */

/** The height of a line of text, in pixels. */
const PITCH = 15;

/** @type {(parent: Element, tag: string, attributes: Record<string, string | number>, text?: string) => Element} */
function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/**
 * A logarithmic scale from one pixel to another. It ends at round numbers, so it always has two ticks to be read by.
 * @param {Axis} axis @param {number[]} values @param {number[]} pixels @param {number} gap The least between ticks.
 */
function scale({ series }, values, [from, to], gap) {
  const round = series[0].map(([value]) => value);
  const low = Math.max(round[0], ...round.slice(0, -1).filter((value) => value <= Math.min(...values)));
  const high = round.find((value) => value > low && value >= Math.max(...values)) ?? round[round.length - 1];
  const within = series.map((ticks) => ticks.filter(([value]) => low <= value && value <= high));
  const share = (/** @type {number} */ value) => Math.log(value / low) / Math.log(high / low);
  return {
    ticks: within.find((ticks) => ticks.length <= 1 + Math.abs(to - from) / gap) ?? [],
    at: (/** @type {number} */ value) => from + (to - from) * Math.max(0, Math.min(share(value), 1)),
  };
}

/**
 * Returns the scale across.
 * @param {Element} svg @param {Curves} curves @param {number} width
 */
function draw(svg, curves, width) {
  const lines = curves.lines.filter((line) => !line.isHidden);
  const points = lines.flatMap((line) => line.points);
  // A phone has no room for names beside the lines, so there the buttons are the key.
  const hasNames = width > 600;
  const names = hasNames ? 30 + 8 * Math.max(0, ...lines.map((line) => line.name.length)) : 32;
  const [left, right, top] = [60, width - names, 34];
  const bottom = top + (hasNames ? Math.max(340, PITCH * lines.length) : 260);
  const [sizes, costs] = [points.map(([size]) => size), points.map(([, cost]) => cost)];
  const x = scale(
    curves.x,
    sizes,
    [left, right],
    12 + 7 * Math.max(...curves.x.series[0].map(([, text]) => text.length)),
  );
  const y = scale(curves.y, costs, [bottom, top], 36);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${bottom + 44}`);
  add(svg, "text", { y: 14 }, curves.y.title);
  add(svg, "text", { x: (left + right) / 2, y: bottom + 38, "text-anchor": "middle" }, curves.x.title);
  for (const [value, text] of x.ticks) {
    add(svg, "path", { d: `M${x.at(value)} ${top}V${bottom}`, stroke: "#ddd" });
    add(svg, "text", { x: x.at(value), y: bottom + 19, "text-anchor": "middle" }, text);
  }
  for (const [value, text] of y.ticks) {
    add(svg, "path", { d: `M${left} ${y.at(value)}H${right}`, stroke: "#ddd" });
    add(svg, "text", { class: "tick", x: left - 8, y: y.at(value) + 4, "text-anchor": "end" }, text);
  }
  const ends = lines.map(({ name, colour, isDashed, points }) => {
    const group = add(svg, "g", { "data-name": name, stroke: colour, fill: "none" });
    const along = (/** @type {1 | 2 | 3} */ part) => points.map((point) => [x.at(point[0]), y.at(point[part])]);
    const [path, band] = [along(1), [...along(3), ...along(2).reverse()]];
    add(group, "polygon", { points: band.join(" "), fill: colour, stroke: "none", opacity: 0.18 });
    add(group, "polyline", { points: path.join(" "), "stroke-width": 2, "stroke-dasharray": isDashed ? "8 5" : "0" });
    for (const [cx, cy] of path) add(group, "circle", { cx, cy, r: 3, fill: isDashed ? "#fff" : colour });
    return { group, name, end: path[path.length - 1], height: 0 };
  });
  // Each name goes as near to the end of its line as the others let it.
  let free = top - PITCH;
  for (const own of ends.sort((a, b) => a.end[1] - b.end[1])) free = own.height = Math.max(own.end[1], free + PITCH);
  free = bottom + PITCH;
  for (const { group, name, end, height } of hasNames ? ends.reverse() : []) {
    free = Math.min(height, free - PITCH);
    add(group, "path", { d: `M${end[0] + 6} ${end[1]}L${end[0] + 18} ${free}` });
    add(group, "text", { x: end[0] + 22, y: free + 4, fill: "#222", stroke: "none" }, name);
  }
  /** @type {number[][]} */
  const taken = [];
  for (const [pair, size, cost, text] of curves.crossings) {
    if (pair.some((place) => curves.lines[place].isHidden)) continue;
    const [cx, cy] = [x.at(size), y.at(cost)];
    let height = cy - 12;
    while (taken.some(([across, down]) => Math.abs(across - cx) < 32 && Math.abs(down - height) < PITCH)) height -= 4;
    taken.push([cx, height]);
    add(svg, "circle", { class: "ring", cx, cy, r: 7, fill: "none", stroke: "#222", "stroke-width": 1.5 });
    add(svg, "path", { d: `M${cx} ${cy - 7}V${height + 2}`, stroke: "#222" });
    add(svg, "text", { class: "number", x: cx, y: height, "text-anchor": "middle" }, text);
  }
  add(svg, "path", { class: "guide", d: `M0 ${top}V${bottom}`, stroke: "#222", transform: "translate(-9)" });
  return x.at;
}

/** @param {HTMLElement} box */
function plot(box) {
  /** @type {Curves} */
  const curves = JSON.parse(box.dataset.curves ?? "");
  const label = "A plot. The left and right arrow keys read its values.";
  const svg = /** @type {SVGElement} */ (add(box, "svg", { tabindex: 0, role: "application", "aria-label": label }));
  const tip = /** @type {HTMLElement} */ (add(box, "div", { class: "tip", "aria-live": "polite" }));
  const legend = add(box, "div", { class: "legend" });
  /** @type {number[]} Those at which a line that is shown was measured. */
  let sizes = [];
  let [across, place] = [(/** @type {number} */ size) => size, -1];

  /** Lists every line that is shown at the size with this place, or hides the list at -1. @param {number} next */
  function read(next) {
    place = next;
    const found = curves.lines.flatMap(({ name, isHidden, points }) =>
      points.filter(([size]) => !isHidden && size === sizes[place]).map((point) => ({ name, point })),
    );
    const values = found.sort((a, b) => b.point[1] - a.point[1]).map(({ name, point }) => `${name}: ${point[5]}`);
    tip.textContent = found.length === 0 ? "" : [`at ${found[0].point[4]}`, ...values].join("\n");
    const x = found.length === 0 ? -9 : across(sizes[place]);
    tip.style.left = `${Math.max(0, x + tip.offsetWidth + 12 < box.clientWidth ? x + 12 : x - tip.offsetWidth - 12)}px`;
    svg.querySelector(".guide")?.setAttribute("transform", `translate(${x})`);
  }

  svg.onpointerdown = svg.onpointermove = ({ clientX }) => {
    const gaps = sizes.map((size) => Math.abs(svg.getBoundingClientRect().left + across(size) - clientX));
    read(gaps.indexOf(Math.min(...gaps)));
  };
  // A finger leaves as soon as it has tapped.
  svg.onpointerleave = ({ pointerType }) => pointerType === "touch" || read(-1);
  svg.onblur = () => read(-1);
  svg.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    read(Math.max(0, Math.min(place + step, sizes.length - 1)));
  };

  function redraw() {
    const points = curves.lines.flatMap((line) => (line.isHidden ? [] : line.points));
    sizes = [...new Set(points.map(([size]) => size))].sort((a, b) => a - b);
    across = draw(svg, curves, box.clientWidth);
    read(-1);
  }
  /** @param {Line[]} lines @param {boolean} isHidden */
  function show(lines, isHidden) {
    for (const line of lines) line.isHidden = isHidden;
    curves.lines.forEach((line, at) => legend.children[at].setAttribute("aria-pressed", String(!line.isHidden)));
    redraw();
  }
  for (const line of curves.lines) {
    const button = add(legend, "button", { "aria-pressed": String(!line.isHidden) });
    add(button, "i", { style: `border-top: 3px ${line.isDashed ? "dotted" : "solid"} ${line.colour}` });
    button.append(line.name);
    button.addEventListener("click", () => show([line], !line.isHidden));
  }
  if (curves.lines.length > 2)
    add(legend, "button", {}, "show all").addEventListener("click", () => show(curves.lines, false));
  window.addEventListener("resize", redraw);
  redraw();
}

/** On a phone, a table that is wider than the screen becomes a card for each row, whose figures need labels. */
function fitTables() {
  for (const box of document.querySelectorAll(".table")) {
    box.classList.remove("cards");
    if (box.scrollWidth <= box.clientWidth) continue;
    box.classList.add("cards");
    const head = box.querySelectorAll("th");
    for (const cell of box.querySelectorAll("td")) cell.dataset.label = head[cell.cellIndex].textContent?.trim();
  }
}

for (const box of document.querySelectorAll(".curves")) plot(/** @type {HTMLElement} */ (box));
for (const event of ["load", "resize", "toggle"]) window.addEventListener(event, fitTables, true);
