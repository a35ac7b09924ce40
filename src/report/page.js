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

// A plot of many lines starts with the featured ones, and gets a legend that shows the rest.
for (const figure of all("figure")) {
  const lines = all("[data-line]", figure);
  if (lines.length < 3) continue;
  const legend = document.createElement("div");
  legend.className = "legend";
  figure.after(legend);
  const highlight = chosen => lines.forEach(line => line.classList.toggle("dim", chosen !== null && line !== chosen));
  const hasFeatured = lines.some(line => "featured" in line.dataset);
  const shows = lines.map((line, i) => {
    const button = append(legend, "button");
    append(button, "i").style.borderTop = "3px " + line.dataset.line;
    button.append(line.dataset.s);
    const show = shown => {
      button.setAttribute("aria-pressed", shown);
      line.classList.toggle("off", !shown);
    };
    show(lines.length <= 6 || (hasFeatured ? "featured" in line.dataset : i < 6));
    button.onclick = () => { show(line.classList.contains("off")); highlight(null); };
    button.onpointerenter = () => highlight(line.classList.contains("off") ? null : line);
    button.onpointerleave = () => highlight(null);
    return show;
  });
  const everything = append(legend, "button");
  everything.textContent = "show all";
  everything.onclick = () => shows.forEach(show => show(true));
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
