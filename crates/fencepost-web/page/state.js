// All that the page remembers. It lives in the link's fragment, and a copy in the browser.

import { notify } from "./dom.js";

/** Links name their format, and must open in every later release. */
const VERSION = "1";
const STORAGE = "fencepost";

/** What a link means where it says nothing. Changing one of these needs a new version. */
export const BLANK = {
  grammar: "",
  notation: "",
  spacing: "",
  tokens: "",
  start: "",
  empty: "",
  tests: "",
  view: "table",
  order: "compact",
  stage: "0",
  input: "",
  layout: "pyramid",
  written: "",
  cell: "",
  tree: "1",
  derivation: "",
  answers: "",
  attempt: "",
  other: "",
};

/** @typedef {typeof BLANK} State */
/** @typedef {"sessionStorage" | "localStorage"} Store */

export const state = { ...BLANK };

/** @type {(() => void)[]} */
const listeners = [];
let saving = 0;

/** @param {() => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  notify("");
  listeners.forEach((listener) => listener());
  keep(["sessionStorage", "localStorage"]);
  // Browsers limit how often the address may change.
  clearTimeout(saving);
  saving = setTimeout(save, 250);
}

function fragment() {
  const changed = Object.entries(state).filter(([key, value]) => value !== Reflect.get(BLANK, key));
  return new URLSearchParams([["v", VERSION], ...changed]).toString();
}

/** Puts the state in the address, and returns that. */
export function save() {
  clearTimeout(saving);
  history.replaceState(null, "", `#${fragment()}`);
  return location.href;
}

/**
 * Takes the state from the link, or else from the last visit.
 * @param {Partial<State>} first For a first visit.
 * @param {boolean} isReload The address may then be a moment behind this tab's own copy.
 */
export function restore(first, isReload) {
  clearTimeout(saving);
  const own = isReload ? kept("sessionStorage") : "";
  const link = new URLSearchParams(own || location.hash.slice(1) || kept("localStorage"));
  const isKnown = link.get("v") === VERSION;
  const known = [...link].filter(([key]) => Object.hasOwn(BLANK, key));
  Object.assign(state, BLANK, isKnown ? Object.fromEntries(known) : first);
  listeners.forEach((listener) => listener());
  keep(["sessionStorage"]);
  if (link.has("v") && !isKnown) notify("This link needs a later Fencepost. Here is an example.");
}

/** @param {Store[]} stores */
function keep(stores) {
  try {
    stores.forEach((store) => window[store].setItem(STORAGE, fragment()));
  } catch {
    // Storage is off or full, and the address still holds everything.
  }
}

/** @param {Store} store */
function kept(store) {
  try {
    return window[store].getItem(STORAGE) ?? "";
  } catch {
    return "";
  }
}

/**
 * A question about the grammar, as it is now.
 * @param {string} question
 * @param {Record<string, unknown>} [more]
 */
export function about(question, more) {
  const { grammar, notation, spacing, tokens, start, empty } = state;
  return { question, grammar, options: { notation, spacing, tokens, start, empty }, ...more };
}

/** @param {string} text A whole number from the state, which a link may have garbled. */
export function whole(text) {
  return Math.min(Math.max(Math.trunc(Number(text)) || 0, 0), Number.MAX_SAFE_INTEGER);
}
