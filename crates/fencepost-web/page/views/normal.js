// The conversion to Chomsky normal form, a step at a time.

import { byId, make } from "../dom.js";
import { mount } from "../panel.js";
import { about, state, subscribe, update, whole } from "../state.js";

export function mountNormalForm() {
  const stepper = byId("stages", HTMLElement);
  /** @type {HTMLElement[]} */
  let stages = [];
  const current = () => Math.min(whole(state.stage), stages.length - 1);
  const go = (/** @type {number} */ to) =>
    update({ stage: String(Math.min(Math.max(to, 0), stages.length - 1)) });

  function showCurrent() {
    stages.forEach((stage, at) => {
      stage.hidden = at !== current();
      stepper.children[at + 1].ariaCurrent = stage.hidden ? null : "step";
    });
  }

  mount({
    id: "working",
    question: () => about("cnf", { order: state.order }),
    exports: ["latex", "markdown"],
    show(element, { text }) {
      stages = [];
      for (const block of text ? [...element.children] : []) {
        if (block.tagName === "H2") stages.push(element.appendChild(make("section")));
        stages.at(-1)?.append(block);
      }
      const buttons = stages.map((stage, at) => {
        const name = at === 0 ? "Start" : at === stages.length - 1 ? "Result" : String(at);
        return make(
          "button",
          { title: stage.firstChild?.textContent ?? "", onclick: () => go(at) },
          name,
        );
      });
      const back = make(
        "button",
        { ariaLabel: "Earlier step", onclick: () => go(current() - 1) },
        "←",
      );
      const next = make(
        "button",
        { ariaLabel: "Next step", onclick: () => go(current() + 1) },
        "→",
      );
      stepper.replaceChildren(...(text ? [back, ...buttons, next] : []));
      showCurrent();
    },
  });
  subscribe(showCurrent);
}
