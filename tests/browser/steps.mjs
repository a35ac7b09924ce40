// Goes through a whole run by the keyboard, and then tries the other controls.
export function use(page) {
  const text = (selector) => page.querySelector(selector).textContent;
  const press = (key) => page.body.dispatchEvent(new page.defaultView.KeyboardEvent("keydown", { key, bubbles: true }));
  const slider = page.querySelector("#slider");
  const look = () => ({
    step: Number(slider.value),
    marked: text("mark"),
    state: text("#state"),
    operations: text("#operations"),
    panels: [...page.querySelectorAll("section")].map((panel) => ({
      totals: panel.querySelector(".totals").textContent,
      boxes: [...panel.querySelectorAll("svg rect")].map((rect) => {
        const [own, origin] = [rect, panel.querySelector("svg")].map((each) => each.getBoundingClientRect());
        const rows = [...rect.parentNode.querySelectorAll("text")].map((row) => row.textContent);
        return { rows, left: own.left - origin.left, top: own.top - origin.top, bottom: own.bottom - origin.top };
      }),
    })),
  });
  const steps = [look()];
  while (steps.length <= Number(slider.max)) {
    press("ArrowRight");
    steps.push(look());
  }
  const after = (act) => {
    act();
    return Number(slider.value);
  };
  const moves = [
    after(() => press("ArrowLeft")),
    after(() => press("Home")),
    after(() => press("n")),
    after(() => page.querySelector("#next-operation").click()),
    after(() => page.querySelector("#previous-operation").click()),
    after(() => page.querySelector("#next").click()),
  ];
  slider.value = "3";
  slider.dispatchEvent(new page.defaultView.Event("input"));
  const overflows = page.documentElement.scrollWidth > page.documentElement.clientWidth;
  return {
    steps,
    moves,
    slidTo: look(),
    overflows,
    source: text("#source"),
    elements: page.querySelectorAll("u").length,
  };
}
