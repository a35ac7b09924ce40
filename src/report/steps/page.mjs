// Shows one moment of the film at a time.

/**
 * @typedef {[rule: string, operations: string, state: string, marked: [number, number] | null, aside: string[]]} Moment
 * @typedef {[shape: number, top: number, first: number, last: number]} Showing
 * @typedef {{showings: Showing[], totals: number[][]}} Reel
 * @typedef {{source: string, moments: Moment[], hasEnded: boolean, meanings: Record<string, string>, shapes: string[],
 *   reels: Reel[]}} Film
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Film} */
const film = JSON.parse(element("film").textContent ?? "");
const last = film.moments.length - 1;
const slider = /** @type {HTMLInputElement} */ (element("slider"));
// The marks count bytes.
const source = new TextEncoder().encode(film.source.trimEnd());
let step = 0;

/** @param {[number, number] | null} marked */
function showSource(marked) {
  const [start, end] = marked ?? [0, 0];
  const text = (/** @type {number} */ from, /** @type {number} */ to) =>
    new TextDecoder().decode(source.subarray(from, to));
  const [pane, mark] = [element("source"), document.createElement("mark")];
  mark.textContent = text(start, end);
  pane.replaceChildren(text(0, start), mark, text(end, source.length));
  const isHidden = mark.offsetTop < pane.scrollTop || mark.offsetTop + 20 > pane.scrollTop + pane.clientHeight;
  if (marked && isHidden) pane.scrollTop = mark.offsetTop - 30;
}

/**
 * @param {Reel} reel
 * @param {Element} panel
 */
function showReel({ showings, totals }, panel) {
  const shown = showings.filter(([, , first, last]) => first <= step && step <= last);
  const [svg, words] = [panel.querySelector("svg"), panel.querySelector(".totals")];
  if (!svg || !words) return;
  svg.innerHTML = shown.map(([shape, top]) => `<g transform="translate(0 ${top})">${film.shapes[shape]}</g>`).join("");
  const [allocations, bytes, copied, live, holders, blocks] = totals[step];
  const change = (/** @type {number} */ index) => {
    const more = totals[step][index] - totals[Math.max(step - 1, 0)][index];
    return more > 0 ? ` (+${more})` : "";
  };
  words.textContent =
    `allocations ${allocations}${change(0)}, bytes ${bytes}${change(1)}, values copied ${copied}${change(2)}\n` +
    `bytes still in use ${live}` +
    (holders + blocks > 0 ? `\nAbridged: ${holders} closures and frames and ${blocks} blocks are not shown.` : "");
}

/** @param {number} wanted */
function show(wanted) {
  step = Math.max(0, Math.min(last, wanted));
  const [rule, operations, state, marked, aside] = film.moments[step];
  const isCut = step === last && !film.hasEnded;
  slider.value = String(step);
  element("count").textContent = `step ${step} of ${last}`;
  element("rule").textContent = rule ? `Rule ${rule}:` : step === 0 ? "The start." : "The end.";
  element("meaning").textContent = (film.meanings[rule] ?? "") + (isCut ? " The run was stopped here." : "");
  element("operations").textContent = `Environment operations: ${operations || "none"}`;
  element("state").textContent = state;
  element("aside").textContent = aside.join("\n");
  showSource(marked);
  film.reels.forEach((reel, index) => showReel(reel, element("panels").children[index]));
}

/** @param {1 | -1} direction */
function showOperation(direction) {
  let wanted = step + direction;
  while (film.moments[wanted]?.[1] === "") wanted += direction;
  show(wanted);
}

/** @type {[button: string | null, keys: string[], act: () => void][]} */
const actions = [
  ["previous", ["ArrowLeft"], () => show(step - 1)],
  ["next", ["ArrowRight"], () => show(step + 1)],
  ["previous-operation", ["p", "P"], () => showOperation(-1)],
  ["next-operation", ["n", "N"], () => showOperation(1)],
  [null, ["Home"], () => show(0)],
  [null, ["End"], () => show(last)],
];
for (const [button, , act] of actions) if (button) element(button).addEventListener("click", act);
document.addEventListener("keydown", (event) => {
  const action = actions.find(([, keys]) => keys.includes(event.key));
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  // The slider would otherwise take a second step.
  event.preventDefault();
  action[2]();
});
slider.max = String(last);
slider.addEventListener("input", () => show(Number(slider.value)));
element("words").classList.toggle("compared", film.moments[0][4].length > 0);
show(0);
