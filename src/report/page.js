"use strict";
const all = selector => [...document.querySelectorAll(selector)];
const buttons = all("#legend [data-key]");
const names = new Set(buttons.map(button => button.dataset.key));
for (const row of all("tbody tr")) {
  const name = [...row.cells].slice(0, 2).map(cell => cell.textContent).find(text => names.has(text));
  if (name && row.closest("table").tHead.textContent.includes("strategy")) row.dataset.s = name;
}
const parts = all("[data-s]").filter(part => names.has(part.dataset.s));

// A curve against n belongs to a representation, and so to both of its strategies.
const stands = (part, name) =>
  part.dataset.s === name || (name === part.dataset.s + "+restrict" && part.closest("[data-representations]") !== null);

function highlight(name) {
  for (const part of parts) {
    part.classList.toggle("lit", stands(part, name));
    part.classList.toggle("dim", name !== null && !stands(part, name));
  }
}

const isShown = button => button.getAttribute("aria-pressed") === "true";

function show(button, shown) {
  button.setAttribute("aria-pressed", shown);
  for (const part of parts) {
    if (part.dataset.s === button.dataset.key) part.classList.toggle("off", !shown);
  }
  highlight(null);
}

for (const button of buttons) {
  button.onpointerenter = button.onfocus = () => highlight(isShown(button) ? button.dataset.key : null);
  button.onpointerleave = button.onblur = () => highlight(null);
  button.onclick = () => show(button, !isShown(button));
}
document.getElementById("all")?.addEventListener("click", () => buttons.forEach(button => show(button, true)));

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
  const head = [...table.tHead.rows[0].cells].map(cell => cell.textContent.trim());
  if (head[0] !== "strategy" || !head.includes("copy")) continue;
  table.tHead.rows[0].appendChild(document.createElement("th")).textContent = "shares";
  for (const row of table.tBodies[0].rows) {
    if (!/\(\d+%\)/.test(row.textContent)) continue;
    const bar = row.insertCell().appendChild(document.createElement("div"));
    bar.className = "bar";
    for (const operation of OPERATIONS) {
      const share = row.cells[head.indexOf(operation)].textContent.match(/\d+%/)?.[0] ?? "0%";
      const part = bar.appendChild(document.createElement("span"));
      part.style.width = share;
      part.dataset.t = `${operation}: ${share}`;
    }
  }
}
