"""Reading an explorer off a page, and watching what the page does meanwhile."""

import json

# Shows each view and each case of its second slider, puts μ on every stop, and reads back what
# the page then shows.
_READ_ALL = """() => {
  const readers = {
    text: (element) => element.textContent,
    size: (element) => element.style.getPropertyValue("--v"),
    state: (element) => element.dataset.is,
  };
  const move = (slider, stop) => {
    slider.value = stop;
    slider.dispatchEvent(new Event("input"));
  };
  function read(root, view) {
    const slider = view.querySelector(".qx-mu input"), reading = {};
    const shown = Object.keys(readers).flatMap((kind) =>
      [...view.querySelectorAll(`[data-case]:not([hidden]) [data-${kind}]`)]
        .map((element) => [element, kind]));
    let widest = 0;
    for (let stop = 0; stop <= slider.max; stop++) {
      move(slider, stop);
      for (const [element, kind] of shown) {
        const texts = (reading[element.dataset[kind]] ??= []), text = readers[kind](element);
        if ((texts[stop] ??= text) !== text) throw Error(`${element.dataset[kind]} differs`);
      }
      if (stop % 50 === 0) widest = Math.max(widest, root.scrollWidth - root.clientWidth);
    }
    const heading = view.querySelector(".qx-sentence:not([hidden]) b").textContent;
    const visible = slider.checkVisibility();
    return JSON.stringify({ reading, heading, overflow: widest, visible });
  }
  const found = [];
  for (const root of document.querySelectorAll(".qslib-explorer")) {
    root.querySelectorAll(".qx-view").forEach((view, n) => {
      root.querySelectorAll(".qx-chooser button")[n]?.click();
      const second = view.querySelector(".qx-second input");
      const values = second ? Number(second.max) + 1 : 1;
      const rolls = view.querySelectorAll(".qx-sentence").length / values;
      for (let value = 0; value < values; value++) {
        if (second) move(second, value);
        for (let roll = 0; roll < rolls; roll++) {
          found.push(read(root, view));
          view.querySelector(".qx-roll")?.click();
        }
      }
    });
  }
  return found;
}"""


def read_all(page):
    """For each case of each view: its reading, and how many pixels stick out of its frame."""
    return [json.loads(view) for view in page.evaluate(_READ_ALL)]


def swipe(page, x, y, dx, dy):
    """Put a finger down, slide it, and lift it."""
    touch = page.context.new_cdp_session(page)
    for n, kind in enumerate(["touchStart", *["touchMove"] * 5]):
        place = {"x": x + dx * n / 5, "y": y + dy * n / 5}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [place]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


class Watch:
    """Notes a page's script errors and failed requests, and those that leave `home`."""

    def __init__(self, page, home):
        self.clear()
        inside = (home, "data:", "blob:")
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda r: r.url.startswith(inside) or self.outside.append(r.url))
        page.on("requestfailed", lambda request: self.failed.append(request.url))
        page.on("response", lambda r: r.status < 400 or self.failed.append(r.url))

    def clear(self):
        self.errors, self.outside, self.failed = [], [], []
