// Exercises: fill in an empty table, or write a normal form.

import { byId, make } from "../dom.js";
import { mount } from "../panel.js";
import { about, state, subscribe, update } from "../state.js";
import { tableOptions } from "./table.js";

/** What the student has typed, by `from-to`. */
const answers = () => new URLSearchParams(state.answers);
const options = () => ({ ...tableOptions(), written: false });

/** @param {Element} root */
function cellsOf(root) {
  const cells = [.../** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll(".cell"))];
  return cells.map((cell) => ({
    cell,
    from: Number(cell.dataset.from),
    to: Number(cell.dataset.to),
  }));
}

/** @param {HTMLElement} element Holds a filled table. */
function makeBlank(element) {
  const kept = [...element.querySelectorAll(".rules, .grid")].map(
    (table) => table.parentElement ?? table,
  );
  element.replaceChildren(...kept);
  for (const { cell, from, to } of cellsOf(element)) {
    const ariaLabel = to === from + 1 ? `Token ${to}` : `Tokens ${from + 1} to ${to}`;
    const field = make("input", {
      ariaLabel,
      name: `${from}-${to}`,
      spellcheck: false,
      autocomplete: "off",
    });
    field.oninput = () => {
      const all = answers();
      all.set(field.name, field.value);
      update({ answers: String(new URLSearchParams([...all].filter(([, text]) => text))) });
    };
    field.onkeydown = ({ key }) => key === "Enter" && byId("check", HTMLElement).click();
    cell.className = "cell";
    cell.lastElementChild?.replaceWith(field);
  }
  fill(element);
}

/** @param {HTMLElement} element */
function fill(element) {
  const all = answers();
  for (const field of element.querySelectorAll("input")) {
    if (field.value !== (all.get(field.name) ?? "")) field.value = all.get(field.name) ?? "";
  }
}

export function mountPractice() {
  const blank = byId("blank", HTMLElement);
  const review = () => {
    const cells = [...answers()].filter(([key]) => /^\d{1,4}-\d{1,4}$/.test(key));
    return about("review", {
      ...options(),
      cells: cells.map(([key, text]) => [...key.split("-").map(Number), text]),
    });
  };
  /** The table as it was when Check was pressed. Its marks go when it changes. */
  let checked = "";
  byId("check", HTMLElement).onclick = () => {
    checked = JSON.stringify(review());
    update({});
  };
  byId("clear", HTMLElement).onclick = () => update({ answers: "" });
  subscribe(() => fill(blank));

  mount({
    id: "blank",
    question: () => about("table", options()),
    show: (element, { text }) => text && makeBlank(element),
  });
  mount({
    id: "review",
    question: () => (checked === JSON.stringify(review()) ? review() : null),
    exports: ["latex", "markdown"],
    show(_, { marks = [] }) {
      for (const { cell, from, to } of cellsOf(blank)) {
        const isRight = marks.find((mark) => mark.from === from && mark.to === to)?.is_right;
        cell.classList.toggle("right", isRight === true);
        cell.classList.toggle("wrong", isRight === false);
        cell.lastElementChild?.setAttribute("aria-invalid", String(isRight === false));
      }
    },
  });
  mount({
    id: "marking",
    question: () =>
      state.attempt.trim() ? about("compare", { other: state.attempt, cnf: true }) : null,
    exports: ["latex", "markdown"],
  });
}
