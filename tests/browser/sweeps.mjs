// Reads the plot of hot lookups by pointer and by keys, and then with two lines alone.
export function use(page) {
  const { PointerEvent, KeyboardEvent } = page.defaultView;
  const figures = [...page.querySelectorAll("figure")];
  const figure = figures.find((each) => each.textContent.includes("Looking up the same 16"));
  const all = (selector) => [...figure.querySelectorAll(selector)];
  const [svg, tip] = [figure.querySelector("svg"), figure.querySelector(".tip")];
  const box = (element) => element.getBoundingClientRect();
  const count = (figure, selector) => figure.querySelectorAll(selector).length;

  const tap = (marker) => {
    const { right, bottom } = box(marker);
    svg.dispatchEvent(new PointerEvent("pointerdown", { clientX: right + 2, clientY: bottom + 5 }));
    return tip.textContent;
  };
  const press = () => {
    svg.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
    return tip.textContent;
  };
  const markers = all('[data-name="list"] circle');
  const found = {
    names: all("[data-name]").map((line) => line.dataset.name),
    pressed: markers.map(press),
    tapped: markers.map(tap),
    crossings: figures.map((each) => ({
      isPromised: each.querySelector("figcaption").textContent.includes("A ring"),
      rings: count(each, ".ring"),
      numbers: count(each, ".number"),
    })),
    heightBefore: box(figure.querySelector('[data-name="vector"] polyline')).height,
  };

  for (const button of all("button[aria-pressed]")) {
    if (["vector", "cow-vector"].includes(button.textContent) !== (button.ariaPressed === "true")) button.click();
  }
  const offBy = (line) => {
    const [path, markers] = [line.querySelector("polyline"), [...line.querySelectorAll("circle")]];
    return markers.map((marker, place) => {
      const { y } = path.points[place].matrixTransform(path.getScreenCTM());
      return Math.abs(box(marker).top + box(marker).height / 2 - y);
    });
  };
  return {
    ...found,
    namesAfter: all("[data-name]").map((line) => line.dataset.name),
    ticks: count(figure, ".tick"),
    markersOffBy: Math.max(...all("[data-name]").flatMap(offBy)),
    heightAfter: box(figure.querySelector('[data-name="vector"] polyline')).height,
  };
}
