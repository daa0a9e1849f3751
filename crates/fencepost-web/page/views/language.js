// Ambiguity and comparison.

import { mount } from "../panel.js";
import { about, state } from "../state.js";

export function mountLanguage() {
  mount({
    id: "witness",
    question: () => about("ambiguity"),
    exports: ["svg", "latex", "markdown"],
  });
  mount({
    id: "comparison",
    question: () =>
      state.other.trim() ? about("compare", { other: state.other, cnf: false }) : null,
    exports: ["latex", "markdown"],
  });
}
