// Chooses a situation, follows the link to its design, and goes back.
export async function use(page) {
  const frame = page.defaultView.frameElement;
  const after = async (action) => {
    await new Promise((resolve) => {
      frame.onload = resolve;
      action();
    });
    // A browser restores a form a moment after the page has loaded.
    await new Promise((resolve) => window.setTimeout(resolve, 200));
    return frame.contentDocument;
  };
  const shown = (page) => [...page.querySelectorAll(".choice > section")].filter((panel) => panel.offsetHeight > 0);
  const select = page.querySelector("select");
  select.value = "A lazy language";
  select.dispatchEvent(new page.defaultView.Event("change", { bubbles: true }));
  const link = shown(page)[0].querySelector("a");
  const heading = (await after(() => link.click())).querySelector(":target");
  const design = { name: heading.textContent, sketch: heading.nextElementSibling.nextElementSibling.tagName };
  const again = await after(() => frame.contentWindow.history.back());
  return {
    link: link.textContent,
    design,
    chosen: again.querySelector("select").value,
    shown: shown(again).map((panel) => panel.textContent),
  };
}
