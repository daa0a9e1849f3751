// Ties the fields and the tabs to the state, and starts each view.

import { byId, notify } from "./dom.js";
import { mountEditor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { restore, save, state, subscribe, update } from "./state.js";
import { mountLanguage } from "./views/language.js";
import { mountNormalForm } from "./views/normal.js";
import { mountOverview } from "./views/overview.js";
import { mountPractice } from "./views/practice.js";
import { mountTable } from "./views/table.js";
import { mountTests } from "./views/tests.js";
import { mountTrees } from "./views/trees.js";

function mountFields() {
  /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement>} */
  const fields = document.querySelectorAll("[data-state]");
  for (const field of fields) {
    const key = /** @type {keyof typeof state} */ (field.dataset.state);
    // A place in one table or forest means nothing in the next.
    const reset = key === "grammar" || key === "input" ? { cell: "", tree: "1" } : {};
    Object.assign(field, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    field.addEventListener("input", () => update({ ...reset, [key]: field.value }));
    subscribe(() => field.value !== state[key] && (field.value = state[key]));
  }
}

function mountTabs() {
  const tabs = [...byId("tabs", HTMLElement).querySelectorAll("button")];
  const views = tabs.map((tab) => tab.getAttribute("aria-controls") ?? "");
  tabs.forEach((tab, at) => {
    tab.onclick = () => update({ view: views[at] });
    tab.onkeydown = (event) => {
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[
        event.key
      ];
      if (to === undefined) return;
      event.preventDefault();
      update({ view: views.at(to) });
      tabs.at(to)?.focus();
    };
    subscribe(() => {
      const isOpen = at === Math.max(views.indexOf(state.view), 0);
      Object.assign(tab, { ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
      byId(views[at], HTMLElement).hidden = !isOpen;
    });
  });
}

async function share() {
  const link = save();
  try {
    await navigator.clipboard.writeText(link);
    notify(
      "Copied. The link holds everything on this page, and opens wherever Fencepost serves it.",
    );
  } catch {
    notify("The address bar now holds everything on this page. Copy it from there.");
  }
}

mountFields();
mountTabs();
mountEditor();
mountTests();
mountOverview();
mountNormalForm();
mountTable();
mountTrees();
mountPractice();
mountLanguage();
byId("share", HTMLElement).onclick = share;
const [first] = Object.values(EXAMPLES);
const arrival = performance.getEntriesByType("navigation").at(0);
onhashchange = () => restore(first, false);
restore(first, arrival instanceof PerformanceNavigationTiming && arrival.type === "reload");
