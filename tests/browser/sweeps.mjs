// Hides the list in the plot of hot lookups, and tells how the lines and their names lay before and after.
export function use(page) {
  const figure = [...page.querySelectorAll("figure")].find((each) => each.textContent.includes("same 16"));
  const box = (selector) => figure.querySelector(selector).getBoundingClientRect();
  const look = () => {
    const line = figure.querySelector('.curve[data-s="im-hash"] polyline');
    const end = line.points[line.points.length - 1].matrixTransform(line.getScreenCTM());
    const name = box('.name[data-s="im-hash"] text');
    return {
      listIsShown: box('.curve[data-s="list"]').width > 0,
      lineHeight: line.getBoundingClientRect().height,
      nameOffBy: Math.abs(name.top + name.height / 2 - end.y) / name.height,
    };
  };
  const before = look();
  [...figure.nextElementSibling.querySelectorAll("button")].find((button) => button.textContent === "list").click();
  return { before, after: look() };
}
