// Fills a page's table in step by step. Without scripts, the page shows the table and every step.
(() => {
  const grid = document.querySelector(".grid");
  const steps = [...document.querySelectorAll(".step")];
  if (!grid || steps.length === 0) return;
  const cells = [...grid.querySelectorAll(".cell")];
  const controls = Object.assign(document.createElement("div"), { className: "controls" });
  const add = (tag, properties) =>
    controls.appendChild(Object.assign(document.createElement(tag), properties));
  let timer = 0;

  add("button", { textContent: "Back", onclick: () => move(-1) });
  const play = add("button", { textContent: "Play", onclick: () => (timer ? pause() : start()) });
  add("button", { textContent: "Next", onclick: () => move(1) });
  const slider = add("input", { type: "range", min: 0, max: steps.length, value: 0 });
  slider.ariaLabel = "Step";
  slider.oninput = () => move(0);
  const status = add("output", {});
  grid.parentElement.after(controls);

  // The position after the last step shows the finished table, with the tree's cells marked.
  function show(position) {
    slider.value = position;
    const at = slider.valueAsNumber;
    const current = cells.find((cell) => Number(cell.dataset.step) === at);
    const [from, to] = [Number(current?.dataset.from), Number(current?.dataset.to)];
    grid.classList.toggle("filling", current !== undefined);
    for (const cell of cells) {
      const [start, end] = [Number(cell.dataset.from), Number(cell.dataset.to)];
      cell.classList.toggle("unfilled", Number(cell.dataset.step) > at);
      cell.classList.toggle("current", cell === current);
      cell.classList.toggle("part", (start === from && end < to) || (end === to && start > from));
    }
    for (const token of grid.querySelectorAll("[data-token]")) {
      const index = Number(token.dataset.token);
      token.classList.toggle("part", from <= index && index < to);
    }
    steps.forEach((step, index) => (step.hidden = index !== at));
    status.value = current ? `Cell ${at + 1} of ${steps.length}` : "Finished";
    if (!current) pause();
  }

  function move(by) {
    pause();
    show(slider.valueAsNumber + by);
  }

  function start() {
    if (slider.valueAsNumber === steps.length) show(0);
    timer = setInterval(() => show(slider.valueAsNumber + 1), 1200);
    play.textContent = "Pause";
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    play.textContent = "Play";
  }

  for (const cell of cells) {
    cell.onclick = () => move(Number(cell.dataset.step) - slider.valueAsNumber);
  }
  document.onkeydown = ({ key, target }) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (by && target !== slider) move(by);
  };
  show(0);
})();
