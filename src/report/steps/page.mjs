// Shows one moment of the film at a time.

/**
 * @typedef {[rule: string, state: string, marked: [number, number] | null, aside: string[], printed: number]} Moment
 * @typedef {[shape: number, top: number, first: number, last: number]} Showing
 * @typedef {{showings: Showing[], captions: number[], totals: number[][]}} Reel
 * @typedef {{source: string, output: string, moments: Moment[], stateLabel: string, ending: [kind: string, words: string],
 *   firstDifference: number | null, meanings: Record<string, string>, texts: string[], reels: Reel[]}} Film
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Film} */
const film = JSON.parse(element("film").textContent ?? "");
const last = film.moments.length - 1;
const slider = /** @type {HTMLInputElement} */ (element("slider"));
// Places in both count bytes.
const [source, output] = [film.source.trimEnd(), film.output].map((text) => new TextEncoder().encode(text));
const decoder = new TextDecoder();
let step = 0;
let addressTimer = 0;

/**
 * Scrolls `pane` alone, and no further than it must, to show the start of `part`.
 * @param {Element} pane
 * @param {Element} part
 */
function reveal(pane, part) {
  const [outer, inner] = [pane.getBoundingClientRect(), part.getBoundingClientRect()];
  const [bottom, right] = [outer.top + pane.clientHeight, outer.left + pane.clientWidth];
  pane.scrollTop += Math.min(inner.top - outer.top - 4, Math.max(0, inner.bottom - bottom + 8));
  pane.scrollLeft += Math.min(inner.left - outer.left, Math.max(0, inner.right - right + 4));
}

/** @param {[number, number] | null} marked */
function showSource(marked) {
  const [start, end] = marked ?? [0, 0];
  const [pane, mark] = [element("source"), document.createElement("mark")];
  mark.textContent = decoder.decode(source.subarray(start, end));
  pane.replaceChildren(decoder.decode(source.subarray(0, start)), mark, decoder.decode(source.subarray(end)));
  if (marked) reveal(pane, mark);
}

/**
 * @param {Reel} reel
 * @param {Element} panel
 */
function showReel({ showings, captions, totals }, panel) {
  const part = (/** @type {string} */ selector) => /** @type {Element} */ (panel.querySelector(selector));
  const shown = showings.filter(([, , first, last]) => first <= step && step <= last);
  part("svg").innerHTML = shown
    .map(([shape, top]) => `<g transform="translate(0 ${top})">${film.texts[shape]}</g>`)
    .join("");
  part(".caption").textContent = film.texts[captions[step]];
  const [allocations, bytes, copied, live, holders, blocks] = totals[step];
  const change = (/** @type {number} */ index) => {
    const more = totals[step][index] - totals[Math.max(step - 1, 0)][index];
    return more > 0 ? ` (+${more})` : "";
  };
  part(".totals").textContent =
    `allocations ${allocations}${change(0)}, bytes ${bytes}${change(1)}, values copied ${copied}${change(2)}, ` +
    `bytes still in use ${live}` +
    (holders + blocks > 0 ? `. Not shown: ${holders} closures and frames, ${blocks} blocks.` : "");
  const news = panel.querySelector(".changed") ?? panel.querySelector(".new, .copy");
  if (news) reveal(part(".picture"), news);
}

/**
 * @param {number} wanted
 * @param {boolean} isOneOfMany as when a key is held down. Browsers ignore a flood of changes to the address.
 */
function show(wanted, isOneOfMany = false) {
  step = Math.max(0, Math.min(last, wanted));
  const [rule, state, marked, aside, printed] = film.moments[step];
  slider.value = String(step);
  element("count").textContent = `step ${step} of ${last}`;
  element("ending").hidden = step < last;
  element("rule").textContent = rule ? `Rule ${rule}:` : step === 0 ? "The start." : "";
  element("meaning").textContent = film.meanings[rule] ?? "";
  element("state").textContent = state && film.stateLabel + state;
  element("aside").textContent = aside.join("\n");
  element("printed").textContent = decoder.decode(output.subarray(0, printed));
  element("printed").scrollTop = element("printed").scrollHeight;
  element("words").scrollTop = 0;
  showSource(marked);
  film.reels.forEach((reel, index) => showReel(reel, element("panels").children[index]));
  const remember = () => window.history.replaceState(null, "", `#step=${step}`);
  window.clearTimeout(addressTimer);
  if (isOneOfMany) addressTimer = window.setTimeout(remember, 200);
  else remember();
}

/**
 * The nearest step with an environment operation, or at which a wrong machine first differs.
 * @param {1 | -1} direction
 */
function operation(direction) {
  const isPassed = (/** @type {number} */ at) =>
    at !== film.firstDifference && film.reels.every((reel) => film.texts[reel.captions[at]] === "");
  let wanted = step + direction;
  while (isPassed(wanted)) wanted += direction;
  return wanted;
}

/** @type {[button: string | null, keys: string[], wanted: () => number][]} */
const moves = [
  ["previous", ["ArrowLeft", "PageUp"], () => step - 1],
  ["next", ["ArrowRight", "PageDown"], () => step + 1],
  ["previous-operation", ["p", "P"], () => operation(-1)],
  ["next-operation", ["n", "N"], () => operation(1)],
  ["difference", [], () => film.firstDifference ?? step],
  [null, ["Home"], () => 0],
  [null, ["End"], () => last],
];
for (const [button, , wanted] of moves) if (button) element(button).addEventListener("click", () => show(wanted()));
document.addEventListener("keydown", (event) => {
  const move = moves.find(([, keys]) => keys.includes(event.key));
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  // The slider would otherwise take a second step.
  event.preventDefault();
  show(move[2](), event.repeat);
});
slider.max = String(last);
slider.addEventListener("input", () => show(Number(slider.value), true));
[element("ending").className, element("ending").textContent] = film.ending;
element("printed").hidden = output.length === 0;
element("difference").hidden = film.firstDifference === null;
element("difference").style.left = `${(100 * (film.firstDifference ?? 0)) / last}%`;

const followAddress = () => show(Number(/^#step=(\d+)$/.exec(window.location.hash)?.[1] ?? 0));
window.addEventListener("hashchange", followAddress);
followAddress();
