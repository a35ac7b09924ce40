// The text of whatever must be scrolled sideways to be read.
export function use(page) {
  const boxes = [page.documentElement, ...page.querySelectorAll(".wide, .prose")];
  return boxes.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.textContent.slice(0, 80));
}
