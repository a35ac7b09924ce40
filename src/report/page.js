"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const append = (parent, tag) => parent.appendChild(document.createElement(tag));
const headings = table => [...table.tHead.rows[0].cells].map(cell => cell.textContent.trim());

for (const choice of all(".choice")) {
  const select = choice.querySelector("select");
  select.onchange = () => all("section", choice).forEach((panel, i) => { panel.hidden = i !== select.selectedIndex; });
  select.onchange();
  for (const table of all("table", choice)) {
    const ratio = row => parseFloat(row.cells[2].textContent.replace("≥", ""));
    const rows = [...table.tBodies[0].rows], most = Math.max(...rows.map(ratio));
    for (const row of rows) {
      const bar = append(row.insertCell(), "div");
      bar.className = "length";
      bar.style.width = 300 * ratio(row) / most + "px";
    }
  }
}

// On a phone each row of sentences is a card, whose lines need labels.
for (const table of all(".prose table")) {
  for (const cell of all("td", table)) cell.dataset.label = headings(table)[cell.cellIndex];
}

// On a phone a table that is wider than the screen becomes such cards too.
function fitTables() {
  for (const box of all(".wide")) {
    box.classList.remove("cards");
    if (!matchMedia("(max-width: 700px)").matches || box.scrollWidth <= box.clientWidth) continue;
    box.classList.add("cards");
    const head = headings(box.firstChild);
    for (const cell of all("td", box)) cell.dataset.label = head[cell.cellIndex] ?? "";
  }
}
for (const event of ["load", "resize", "toggle", "change"]) addEventListener(event, fitTables, true);

// The height of the middle of a shape. It comes from the attributes, since a hidden shape has no box.
function middle(shape) {
  if (shape.points) return [...shape.points].reduce((sum, point) => sum + point.y, 0) / shape.points.length;
  const number = name => Number(shape.getAttribute(name));
  return number("cy") + number("y1") + number("y") + number("height") / 2;
}

// Returns a function that stretches a plot up and down, so that the lines which are shown fill it.
// The report drew every part at the scale of all the lines, and each is moved from there.
function rescaler(figure) {
  const shapes = selector => all(`${selector} > svg > *, ${selector} > rect`, figure);
  const first = new Map(shapes("g").map(shape => [shape, { y: middle(shape), ys: [...shape.points ?? []].map(p => p.y) }]));
  const isShown = shape => !shape.closest(".off");
  const heights = curves => curves.flatMap(shape => first.get(shape).ys);
  const everything = heights(shapes(".curve"));
  const [top, bottom] = [Math.min(...everything), Math.max(...everything)];
  const pitch = 1.2 * Number(figure.querySelector(".name text").getAttribute("font-size"));
  const shift = (shape, y) => shape.setAttribute("transform", `translate(0 ${y - first.get(shape).y})`);

  return () => {
    const shown = heights(shapes(".curve").filter(isShown));
    if (shown.length === 0) return;
    // It reaches to the ticks on either side, so that there are always two to read it by.
    const ticks = all(".ticks text", figure).map(label => first.get(label).y);
    const from = Math.max(top, ...ticks.filter(y => y < Math.min(...shown)));
    const to = Math.min(bottom, ...ticks.filter(y => y > Math.max(...shown)));
    const moved = y => top + (y - from) * (bottom - top) / Math.max(to - from, 1);
    const places = ticks.map(moved).sort((a, b) => a - b);
    const hasRoom = to - from < bottom - top && places.every((y, i) => i === 0 || y - places[i - 1] > 1.3 * pitch);
    all(".fine", figure).forEach(layer => layer.classList.toggle("off", !hasRoom));
    for (const shape of shapes(".ticks")) {
      const y = moved(first.get(shape).y);
      shift(shape, y);
      shape.classList.toggle("off", y < top - pitch / 2 || y > bottom + pitch / 2);
    }
    shapes(".marks").forEach(shape => shift(shape, moved(first.get(shape).y)));
    shapes(".curve").forEach(shape => first.get(shape).ys.forEach((y, i) => { shape.points[i].y = moved(y); }));

    // Each name goes by the end of its line, as near as the others let it.
    const names = all(".name", figure).filter(isShown).map(name => {
      const leader = name.querySelector("polyline");
      return { leader, label: name.querySelector("text"), end: moved(first.get(leader).ys[0]) };
    });
    let free = top - pitch;
    for (const name of names.sort((a, b) => a.end - b.end)) free = name.y = Math.max(name.end, free + pitch);
    free = bottom + pitch;
    for (const { leader, label, end, y } of names.reverse()) {
      free = Math.min(y, free - pitch);
      [leader.points[0].y, leader.points[1].y] = [end, free];
      shift(label, free);
    }
  };
}

// A plot of many lines starts with the featured ones, and gets a legend that shows the rest.
for (const figure of all("figure")) {
  const lines = all("[data-line]", figure).map(name => name.dataset);
  if (lines.length < 2) continue;
  const legend = document.createElement("div");
  legend.className = "legend";
  figure.after(legend);
  const rescale = figure.querySelector(".curve") ? rescaler(figure) : () => {};
  const hasFeatured = lines.some(line => "featured" in line);
  const isExtra = (line, i) => lines.length > 6 && (hasFeatured ? !("featured" in line) : i >= 6);
  const hidden = new Set(lines.filter(isExtra).map(line => line.s));
  const layers = all("[data-s]", figure);
  const highlight = chosen => layers.forEach(layer => layer.classList.toggle("dim", chosen !== null && layer.dataset.s !== chosen));
  const buttons = lines.map(line => {
    const button = append(legend, "button");
    append(button, "i").style.borderTop = "3px " + line.line;
    button.append(line.s);
    button.onclick = () => { if (!hidden.delete(line.s)) hidden.add(line.s); update(); };
    button.onpointerenter = () => highlight(hidden.has(line.s) ? null : line.s);
    button.onpointerleave = () => highlight(null);
    return button;
  });
  const update = () => {
    layers.forEach(layer => layer.classList.toggle("off", hidden.has(layer.dataset.s) || hidden.has(layer.dataset.with)));
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", !hidden.has(lines[i].s)));
    highlight(null);
    rescale();
  };
  const everything = append(legend, "button");
  everything.textContent = "show all";
  everything.onclick = () => { hidden.clear(); update(); };
  update();
}

const tip = document.getElementById("tip");

function point(event) {
  const value = event.target.dataset?.t;
  tip.hidden = !value;
  if (!value) return;
  tip.textContent = event.target.closest("[data-s]").dataset.s + ", " + value;
  tip.style.left = "0";
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = Math.max(4, Math.min(event.clientX + 12, room)) + "px";
  tip.style.top = Math.max(4, event.clientY - tip.offsetHeight - 10) + "px";
}
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", () => { tip.hidden = true; }, true);

// A stacked bar beside each row of a workload's table, drawn here to keep the file small.
const OPERATIONS = ["copy", "add", "lookup", "restrict"];
for (const table of all("table")) {
  const head = headings(table);
  if (head[0] !== "strategy" || !head.includes("copy")) continue;
  append(table.tHead.rows[0], "th").textContent = "shares";
  for (const row of table.tBodies[0].rows) {
    if (!/\(\d+%\)/.test(row.textContent)) continue;
    const bar = append(row.insertCell(), "div");
    bar.className = "bar";
    bar.dataset.s = row.cells[0].textContent;
    for (const operation of OPERATIONS) {
      const share = row.cells[head.indexOf(operation)].textContent.match(/\d+%/)?.[0] ?? "0%";
      const part = append(bar, "span");
      part.style.width = share;
      part.dataset.t = `${operation}: ${share}`;
    }
  }
}
