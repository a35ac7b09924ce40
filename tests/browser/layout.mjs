// What a reader sees of any page of a report.
export function use(page) {
  const all = (selector) => [...page.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const answers = all(".answer strong").map((answer) => ({ text: answer.textContent, bottom: box(answer).bottom }));
  for (const fold of all("details")) fold.open = true;
  page.defaultView.dispatchEvent(new page.defaultView.Event("resize"));
  const namesStay = (grid) => {
    grid.scrollTo(9999, 9999);
    const [row, column] = ["tbody tr:last-child th", "thead th:last-child"].map((name) => grid.querySelector(name));
    return box(row).left >= box(grid).left - 1 && box(column).top >= box(grid).top - 1;
  };
  const isWide = (element) => element.scrollWidth > element.clientWidth + 1;
  const isEmpty = (heading) => ["H2", undefined].includes(heading.nextElementSibling?.tagName);
  return {
    answers,
    text: page.querySelector("main").innerText,
    titles: all("h1, h2, figure h3").map((title) => title.textContent),
    contents: all(".contents a").map((link) => page.getElementById(link.hash.slice(1)).textContent),
    sections: all("h2").map((heading) => heading.textContent),
    empty: all("h2").filter(isEmpty).length,
    cutOff: [page.documentElement, ...all(".table")].filter(isWide).map((wide) => wide.textContent.slice(0, 80)),
    costTableHasColumns: page.querySelector("#the-cost-table ~ .table thead")?.offsetHeight > 0,
    barsShareAScale: all(".bars").every(
      (bars) => new Set([...bars.querySelectorAll("div")].map((bar) => bar.clientWidth)).size === 1,
    ),
    namesStay: all(".heat").map(namesStay),
    smallestText: Math.min(99, ...all("svg text").map((text) => box(text).height || 99)),
  };
}
