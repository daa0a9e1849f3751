// The CYK table, filled a cell at a time.

import { byId, make } from "../dom.js";
import { mount } from "../panel.js";
import { play } from "../player.js";
import { about, state, update, whole } from "../state.js";

export function tableOptions() {
  return {
    input: state.input,
    layout: state.layout,
    order: state.order,
    written: state.written !== "",
  };
}

/** @param {string} input */
export function showInput(input) {
  update({ view: "table", input, cell: "", tree: "1" });
  byId("input", HTMLElement).focus();
}

export function mountTable() {
  mount({
    id: "cells",
    question: () => about("table", tableOptions()),
    exports: ["svg", "latex", "markdown"],
    show(element) {
      const rules = element.querySelector(".rules")?.parentElement;
      if (rules) {
        const notes = [...element.children].slice(0, [...element.children].indexOf(rules));
        notes.forEach((note) => note.remove());
        const title = notes.length
          ? "The grammar of this table, converted"
          : "The grammar of this table";
        element.append(
          make("details", { open: notes.length > 0 }, make("summary", {}, title), rules),
        );
      }
      play(element, state.cell ? whole(state.cell) : Infinity, (cell) =>
        update({ cell: String(cell) }),
      );
    },
  });
}
