// Goes through a whole run by the keyboard, and then tries the other controls.
export function use(page) {
  const view = page.defaultView;
  const text = (selector) => page.querySelector(selector).textContent;
  const press = (key) => page.body.dispatchEvent(new view.KeyboardEvent("keydown", { key, bubbles: true }));
  const slider = page.querySelector("#slider");
  const isInside = (inner, outer) => {
    const [own, pane] = [inner, outer].map((each) => each.getBoundingClientRect());
    return own.top >= pane.top && own.bottom <= pane.bottom && own.left >= pane.left && own.right <= pane.right;
  };
  const look = () => ({
    step: Number(slider.value),
    marked: text("mark"),
    ending: page.querySelector("#ending").hidden ? null : text("#ending"),
    printed: text("#printed"),
    panels: [...page.querySelectorAll("section")].map((panel) => ({
      caption: panel.querySelector(".caption").textContent,
      totals: panel.querySelector(".totals").textContent,
      changeInView: [...panel.querySelectorAll(".changed")].map((box) =>
        isInside(box, panel.querySelector(".picture")),
      ),
      boxes: [...panel.querySelectorAll("svg rect")].map((rect) => ({
        rows: [...rect.parentNode.querySelectorAll("text")].map((row) => row.textContent),
        left: rect.x.baseVal.value,
        top: rect.parentNode.parentNode.transform.baseVal[0].matrix.f,
        height: rect.height.baseVal.value,
      })),
    })),
  });
  const start = Number(slider.value);
  press("Home");
  const address = view.location.hash;
  const after = (act) => {
    act();
    return Number(slider.value);
  };
  const moves = [
    after(() => press("n")),
    after(() => page.querySelector("#next-operation").click()),
    after(() => page.querySelector("#previous-operation").click()),
    after(() => page.querySelector("#next").click()),
    after(() => press("PageDown")),
    after(() => press("PageUp")),
    after(() => press("ArrowLeft")),
  ];
  press("Home");
  const stops = [0];
  while (stops.at(-1) < Number(slider.max)) stops.push(after(() => press("n")));
  const difference = page.querySelector("#difference");
  const marker = difference.hidden ? null : after(() => difference.click());
  press("Home");
  const steps = [look()];
  while (steps.length <= Number(slider.max)) {
    press("ArrowRight");
    steps.push(look());
  }
  slider.value = "3";
  slider.dispatchEvent(new view.Event("input"));
  return {
    start,
    address,
    steps,
    moves,
    stops,
    marker,
    slidTo: look(),
    overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    textSize: 12 * page.querySelector("svg").getScreenCTM().a,
    source: text("#source"),
    elements: page.querySelectorAll("u").length,
  };
}
