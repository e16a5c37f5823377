// Moves a view that Python drew. Every number comes from a track: nothing is solved here.

const STEP_MS = 60;
const PAUSE_MS = 500;
const SNAP_PX = 5;
const DRAG_PX = 16;
const SLIDER_KEYS = /^(Arrow|Page|Home$|End$)/;
const MOVERS_OF_MU = ".qx-drag, .qx-back, .qx-forward, .qx-stepper";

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

/** One case of the second slider: its tracks, and the elements that follow them. */
function tieCase(view, n, packed) {
  const tracks = Object.fromEntries(Object.entries(packed).map(([k, v]) => [k, unpack(v)]));
  const within = (selector) => [...view.querySelectorAll(`[data-case="${n}"] ${selector}`)];
  const ties = Object.entries(WRITERS).flatMap(([kind, write]) =>
    within(`[data-${kind}]`).map((element) => ({
      element,
      write,
      track: tracks[element.dataset[kind]],
    })),
  );
  const parts = [...view.querySelectorAll(`[data-case="${n}"]`)];
  return { tracks, ties, parts, toFind: within("[data-found-at]"), said: within(".qx-said")[0] };
}

/** Make a view movable. Dragging on a plot calls `choose` with a stop. */
function bind(view, choose) {
  const data = JSON.parse(view.querySelector("script").textContent);
  const cases = (data.cases ?? [data]).map(({ steps, tracks }, n) => ({
    ...tieCase(view, n, { ...data.tracks, ...tracks }),
    steps,
    landmarks: [...steps.back, ...steps.forward],
    shown: data.start,
  }));
  let current = cases[data.case ?? 0];
  const places = current.tracks.place;
  const last = places.length - 1;
  let furthest = -1;

  /** What `discover` hides is uncovered as far as μ has been, in every case alike. */
  function uncover(stop) {
    if (stop <= furthest || !view.querySelector(".qx-reveal")) return;
    furthest = stop;
    view.style.setProperty("--seen", places[stop]);
    for (const element of cases.flatMap(({ toFind }) => toFind)) {
      element.classList.toggle("qx-unseen", Number(element.dataset.foundAt) > stop);
    }
  }

  function show(wanted, n = cases.indexOf(current)) {
    const stop = Math.max(0, Math.min(last, wanted));
    if (cases[n] && cases[n] !== current) {
      for (const part of current.parts) part.hidden = true;
      current = cases[n];
      for (const part of current.parts) part.hidden = false;
    }
    for (const { element, write, track } of current.ties) {
      if (track[stop] !== track[current.shown]) write(element, track[stop]);
    }
    current.shown = stop;
    uncover(stop);
  }

  function stopUnder(plot, event) {
    const { left, width } = plot.getBoundingClientRect();
    const away = (stop) => Math.abs(left + places[stop] * width - event.clientX);
    const nearest = (stops) => stops.reduce((a, b) => (away(b) < away(a) ? b : a));
    const close = current.landmarks.filter((stop) => away(stop) < SNAP_PX);
    return nearest(close.length ? close : [...places.keys()]);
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
  return { show, last, start: data.start, rolls: data.rolls, current: () => current };
}

/** Keep a page, such as JupyterLab, from taking the keys that move a slider. */
function keepKeys(controls) {
  controls.addEventListener("keydown", (event) => {
    if (SLIDER_KEYS.test(event.key) && !event.altKey && !event.metaKey) event.stopPropagation();
  });
}

/** After a click on a plot or on a button of μ, the arrow keys move μ. `slider` finds it. */
function passKeysToMu(controls, slider) {
  controls.addEventListener("click", (event) => {
    // A key's press counts no clicks, and leaves the focus where its user put it.
    const isMu = event.detail > 0 && event.target.closest(MOVERS_OF_MU);
    if (isMu) slider()?.focus({ preventScroll: true });
  });
}

/** Wire up the native controls of a view on a page. Returns a function that stops its play. */
function control(view) {
  const [slider, second, roll, play, back, forward, sentences] = [
    ".qx-mu input",
    ".qx-second input",
    ".qx-roll",
    ".qx-play",
    ".qx-back",
    ".qx-forward",
    ".qx-sentences",
  ].map((selector) => view.querySelector(selector));
  const { show, start, last, rolls, current } = bind(view, jump);
  const here = () => slider.valueAsNumber;
  const steps = () => current().steps;
  let timer = null;
  let rolled = 0;

  function move(stop) {
    slider.value = stop;
    show(here(), second ? second.valueAsNumber * rolls + rolled : 0);
    for (const input of second ? [slider, second] : [slider]) {
      input.setAttribute("aria-valuetext", current().said.textContent);
      input.style.setProperty("--v", input.valueAsNumber / input.max);
    }
  }

  function setPlaying(playing) {
    clearTimeout(timer);
    timer = playing ? setTimeout(advance, STEP_MS) : null;
    play.classList.toggle("qx-playing", playing);
    play.title = playing ? "Pause" : "Play";
    play.setAttribute("aria-label", play.title);
    // A slider speaks for itself, and play would be a flood of words.
    const isQuiet = playing || [slider, second].includes(document.activeElement);
    sentences.setAttribute("aria-live", isQuiet ? "off" : "polite");
  }

  function advance() {
    const phase = () => current().said.querySelector("[data-text=phase]").textContent;
    const before = phase();
    move(here() + 1);
    if (here() === last || !view.isConnected) return setPlaying(false);
    const crossed = phase() !== before && steps().forward.includes(here());
    timer = setTimeout(advance, crossed ? PAUSE_MS : STEP_MS);
  }

  function jump(stop) {
    setPlaying(false);
    move(stop);
  }

  slider.addEventListener("input", () => jump(here()));
  back.addEventListener("click", () => jump(steps().back.findLast((stop) => stop < here()) ?? 0));
  forward.addEventListener("click", () => {
    jump(steps().forward.find((stop) => stop > here()) ?? last);
  });
  play.addEventListener("click", () => {
    setPlaying(timer === null);
    if (timer !== null && here() === last) move(0);
  });
  second?.addEventListener("input", () => jump(here()));
  roll?.addEventListener("click", () => {
    rolled = (rolled + 1) % rolls;
    jump(here());
  });
  passKeysToMu(view, () => slider);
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
    keepKeys(root);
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

/** A click on a slider of ipywidgets leaves the focus on the cell. Give it to the slider. */
function takeKeys(box) {
  if (box.dataset.takesKeys) return;
  box.dataset.takesKeys = "yes";
  keepKeys(box);
  passKeysToMu(box, () => box.querySelector(".qx-live-mu [role=slider]"));
  box.addEventListener("pointerdown", (event) => {
    const handle = event.target.closest(".slider-container")?.querySelector("[role=slider]");
    // A drag may end anywhere on the page.
    const focus = () => handle?.focus({ preventScroll: true });
    document.addEventListener("pointerup", focus, { once: true, capture: true });
  });
}

/** Look after the controls beside `el`, from when it is first laid out. Returns a way to stop. */
function watchControls(el) {
  const box = () => el.closest(".qx-live");
  const changes = new MutationObserver(() => box() && nameControls(box()));
  const layout = new ResizeObserver(() => {
    if (!box()) return;
    nameControls(box());
    takeKeys(box());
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
  const caseOnShow = () => model.get("choice") * (view.rolls ?? 1) + model.get("roll");
  const follow = () => view.show(model.get("index"), caseOnShow());

  function choose(stop) {
    model.set("index", stop);
    model.save_changes();
  }

  function draw() {
    const isRevealed = el.querySelector(".qx-reveal input")?.checked;
    el.innerHTML = model.get("markup");
    if (isRevealed) el.querySelector(".qx-reveal input").checked = true;
    el.firstElementChild.dataset.ready = "widget";
    el.querySelector(".qx-sentences").setAttribute("aria-live", "polite");
    view = bind(el.querySelector(".qx-view"), choose);
    follow();
  }

  draw();
  model.on("change:markup", draw);
  for (const name of ["index", "choice", "roll"]) model.on(`change:${name}`, follow);
  const stoppers = [watchControls(el), relieveStandIn(el, model)];
  return () => stoppers.forEach((stop) => stop());
}

export default { render };
