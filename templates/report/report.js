"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

// Unlike scrollIntoView, this moves only the box and never the page.
function reveal(element, box, headroom = 0) {
  const inner = element.getBoundingClientRect();
  const outer = box.getBoundingClientRect();
  if (inner.top < outer.top + headroom || inner.bottom > outer.bottom) {
    box.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
  if (inner.width < outer.width && (inner.left < outer.left || inner.right > outer.right)) {
    box.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
}

function lightUp(row) {
  const [states, previous, believes, captions] = ["states", "previous", "believes", "captions"].map(
    (key) => JSON.parse(row.dataset[key]),
  );
  for (const figure of all("[data-figure]")) {
    const key = figure.dataset.figure;
    const believed = new Set(believes[key]);
    for (const state of all(".state", figure)) {
      const number = Number(state.dataset.state);
      state.classList.toggle("here", number === states[key]);
      state.classList.toggle("believed", believed.has(number));
      if (number === states[key]) reveal(state, figure.querySelector(".picture"));
    }
    for (const arrow of all(".arrow", figure)) {
      const taken = arrow.dataset.ends === `${previous[key]} ${states[key]}`;
      arrow.classList.toggle("taken", taken && !arrow.classList.contains("faded"));
    }
  }
  for (const caption of all("[data-caption]")) {
    all("b", caption).forEach((name, place) => (name.textContent = captions[caption.dataset.caption][place]));
    caption.hidden = false;
  }
}

function makeRunsSteppable(runs) {
  let rows = [];
  let place = 0;

  function show(wanted) {
    place = Math.max(0, Math.min(rows.length - 1, wanted));
    const row = rows[place];
    rows.forEach((each) => each.removeAttribute("aria-current"));
    row.setAttribute("aria-current", "step");
    byId("position").max = rows.length - 1;
    byId("position").value = place;
    // A disabled button would drop the keyboard's focus.
    byId("previous").setAttribute("aria-disabled", place === 0);
    byId("next").setAttribute("aria-disabled", place === rows.length - 1);
    byId("narration").textContent = row.dataset.told;
    reveal(row, row.closest(".scroll"), row.closest("table").tHead.offsetHeight);
    lightUp(row);
  }

  function choose(number) {
    runs.forEach((run, other) => (run.hidden = other !== number));
    rows = all("tr[data-states]", runs[number]);
    show(0);
  }

  byId("previous").addEventListener("click", () => show(place - 1));
  byId("next").addEventListener("click", () => show(place + 1));
  byId("position").addEventListener("input", (event) => show(Number(event.target.value)));
  byId("which")?.addEventListener("change", (event) => choose(event.target.selectedIndex));
  for (const row of all("tr[data-states]")) row.addEventListener("click", () => show(rows.indexOf(row)));
  document.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const box = event.target;
    const usesArrows = box.matches("input, select") || (box.matches("[tabindex]") && box.scrollWidth > box.clientWidth);
    if (!move || usesArrows || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(place + move);
  });
  document.querySelector(".controls").hidden = false;
  choose(byId("which")?.selectedIndex ?? 0);
}

function save(figure) {
  const unzoomed = figure.querySelector("svg").cloneNode(true);
  unzoomed.removeAttribute("style");
  const svg = new XMLSerializer().serializeToString(unzoomed);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  link.download = `${figure.dataset.figure}.svg`;
  link.click();
}

for (const figure of all("[data-figure]")) {
  figure.querySelector(".tools").hidden = false;
  figure.querySelector(".save").addEventListener("click", () => save(figure));
  makeZoomable(figure);
}
if (all(".run").length) makeRunsSteppable(all(".run"));
