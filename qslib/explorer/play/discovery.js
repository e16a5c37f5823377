// Discovery: what lies past the furthest μ that the reader has reached is hidden.
//
// Everything is drawn all the same. style.css does the hiding, and on a screen alone, so a page
// prints in full.

import { asPercent, find, make } from "./dom.js";

/** Whether the reader may see what happens at this μ. */
export const isSeen = (scene, mu) => !scene.isHiding || mu <= scene.furthest;

/** The attributes of an element that is about a transition. */
export const markUnless = (seen) => (seen ? {} : { "data-unseen": "" });

/** Words in two forms: what the reader has found so far, and the whole answer. */
export const inTwoForms = ([soFar, whole]) =>
  make("span", {}, make("span.so-far", {}, soFar), make("span.in-full", {}, whole));

export function startDiscovery(label, store, root) {
  const box = label.querySelector("input");
  box.addEventListener("change", () => {
    store.setHiding(!box.checked);
    store.settle();
  });
  const lines = find(root, "drawn");
  return ({ isHiding, furthest, axes }) => {
    root.toggleAttribute("data-hiding", isHiding);
    lines?.style.setProperty("--seen", asPercent(Math.min(1, furthest / axes.end)));
  };
}
