// Moves a view that Python drew. Every number comes from a track: nothing is solved here.

const STEP_MS = 60;
const PAUSE_MS = 500;
const SNAP_PX = 5;
const DRAG_PX = 16;

const WRITERS = {
  text: (element, value) => (element.textContent = value),
  size: (element, value) => element.style.setProperty("--v", value),
  state: (element, value) => (element.dataset.is = value),
};

/** Undo Tracks.packed, where 0 repeats the text before it. */
function unpack(track) {
  let last;
  return track.map((value) => (last = value === 0 ? last : value));
}

/** Make a view movable. Dragging on a plot calls `choose` with a stop. */
function bind(view, choose) {
  const { start, landmarks, tracks } = JSON.parse(view.querySelector("script").textContent);
  for (const name in tracks) tracks[name] = unpack(tracks[name]);
  const ties = Object.entries(WRITERS).flatMap(([kind, write]) =>
    [...view.querySelectorAll(`[data-${kind}]`)].map((element) => ({
      element,
      write,
      track: tracks[element.dataset[kind]],
    })),
  );
  const last = tracks.place.length - 1;
  let shown = start;

  function show(wanted) {
    const stop = Math.max(0, Math.min(last, wanted));
    for (const { element, write, track } of ties) {
      if (track[stop] !== track[shown]) write(element, track[stop]);
    }
    shown = stop;
  }

  function stopUnder(plot, event) {
    const { left, width } = plot.getBoundingClientRect();
    const away = (stop) => Math.abs(left + tracks.place[stop] * width - event.clientX);
    const nearest = (stops) => stops.reduce((a, b) => (away(b) < away(a) ? b : a));
    const close = landmarks.filter((stop) => away(stop) < SNAP_PX);
    return nearest(close.length ? close : [...tracks.place.keys()]);
  }

  for (const plot of view.querySelectorAll(".qx-drag")) {
    let from = 0;
    const follow = (event) => choose(stopUnder(plot, event));
    plot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      plot.setPointerCapture(event.pointerId);
      from = event.clientX;
      // A finger may be about to scroll the page, so it counts only once it slides or lifts.
      if (event.pointerType !== "touch") follow(event);
    });
    for (const type of ["pointermove", "pointerup"]) {
      plot.addEventListener(type, (event) => {
        if (!plot.hasPointerCapture(event.pointerId)) return;
        const unsure = event.pointerType === "touch" && type === "pointermove";
        if (unsure && Math.abs(event.clientX - from) < DRAG_PX) return;
        from = Infinity;
        follow(event);
      });
    }
  }
  return { show, start, last, landmarks };
}

/** Wire up the native controls of a view on a page. Returns a function that stops its play. */
function control(view) {
  const [slider, play, back, forward, said] = [
    "input",
    ".qx-play",
    ".qx-back",
    ".qx-forward",
    ".qx-said",
  ].map((selector) => view.querySelector(selector));
  const { show, start, last, landmarks } = bind(view, jump);
  const here = () => slider.valueAsNumber;
  let timer = null;

  function move(stop) {
    slider.value = stop;
    show(here());
    slider.setAttribute("aria-valuetext", said.textContent);
    slider.style.setProperty("--v", here() / last);
  }

  function setPlaying(playing) {
    clearTimeout(timer);
    timer = playing ? setTimeout(advance, STEP_MS) : null;
    play.classList.toggle("qx-playing", playing);
    play.title = playing ? "Pause" : "Play";
    play.setAttribute("aria-label", play.title);
    // The slider speaks for itself, and play would be a flood of words.
    said.setAttribute("aria-live", playing || document.activeElement === slider ? "off" : "polite");
  }

  function advance() {
    const phase = () => said.querySelector("[data-text=phase]").textContent;
    const before = phase();
    move(here() + 1);
    if (here() === last || !view.isConnected) return setPlaying(false);
    const crossed = phase() !== before && landmarks.includes(here());
    timer = setTimeout(advance, crossed ? PAUSE_MS : STEP_MS);
  }

  function jump(stop) {
    setPlaying(false);
    move(stop);
  }

  slider.addEventListener("input", () => jump(here()));
  back.addEventListener("click", () => jump(landmarks.findLast((stop) => stop < here()) ?? 0));
  forward.addEventListener("click", () => jump(landmarks.find((stop) => stop > here()) ?? last));
  play.addEventListener("click", () => {
    setPlaying(timer === null);
    if (timer !== null && here() === last) move(0);
  });
  jump(start);
  return () => setPlaying(false);
}

/** Start every explorer on the page that is still a picture. */
export function startAll() {
  for (const root of document.querySelectorAll(".qslib-explorer:not([data-ready])")) {
    const views = [...root.querySelectorAll(".qx-view")];
    const buttons = [...root.querySelectorAll(".qx-chooser button")];
    const pauses = views.map(control);
    for (const chosen of buttons) {
      chosen.addEventListener("click", () => {
        buttons.forEach((button, n) => {
          button.setAttribute("aria-pressed", button === chosen);
          views[n].hidden = button !== chosen;
          pauses[n]();
        });
      });
    }
    root.dataset.ready = "page";
  }
}

/** Name the sliders and play buttons of ipywidgets, which leaves them bare for screen readers. */
function nameControls(box) {
  for (const slider of box.querySelectorAll(".widget-slider")) {
    const name = slider.querySelector(".widget-label").textContent;
    const value = slider.querySelector(".widget-readout").textContent;
    slider.querySelector("[role=slider]")?.setAttribute("aria-label", name);
    slider.querySelector("[role=slider]")?.setAttribute("aria-valuetext", value);
  }
  const [play, stop] = box.querySelectorAll(".widget-play button");
  play?.setAttribute("aria-label", "Play or pause");
  stop?.setAttribute("aria-label", "Stop");
}

/** Keep the controls beside `el` named, from when it is first laid out. Returns a way to stop. */
function watchControls(el) {
  const box = () => el.closest(".qx-live");
  const changes = new MutationObserver(() => box() && nameControls(box()));
  const layout = new ResizeObserver(() => {
    if (!box()) return;
    nameControls(box());
    changes.observe(box(), { childList: true, subtree: true });
  });
  layout.observe(el);
  return () => [layout, changes].forEach((observer) => observer.disconnect());
}

/** Once `el` is in view, take away the HTML that stood in for it. Returns a way to stop. */
function relieveStandIn(el, model) {
  const layout = new ResizeObserver(() => {
    const standIns = document.querySelectorAll(`[data-stands-in-for="${model.get("whole")}"]`);
    for (const standIn of standIns) standIn.remove();
  });
  layout.observe(el);
  return () => layout.disconnect();
}

/** The entry point for anywidget, where the controls are ipywidgets. */
function render({ model, el }) {
  let view;
  const follow = () => view.show(model.get("index"));

  function choose(stop) {
    model.set("index", stop);
    model.save_changes();
  }

  function draw() {
    el.innerHTML = model.get("markup");
    el.firstElementChild.dataset.ready = "widget";
    el.querySelector(".qx-said").setAttribute("aria-live", "polite");
    view = bind(el.querySelector(".qx-view"), choose);
    follow();
  }

  draw();
  model.on("change:markup", draw);
  model.on("change:index", follow);
  const stoppers = [watchControls(el), relieveStandIn(el, model)];
  return () => stoppers.forEach((stop) => stop());
}

export default { render };
