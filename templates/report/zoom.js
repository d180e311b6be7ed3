// A picture is a box that scrolls. Zooming changes the width of what is in it, and dragging scrolls it.
function makeZoomable(figure) {
  const box = figure.querySelector(".picture");
  const svg = box.querySelector("svg");
  const size = svg.viewBox.baseVal;
  const fitting = () => Math.min(box.clientWidth, (box.clientHeight - 1) * size.width / size.height);

  function zoomTo(wanted, x = box.clientWidth / 2, y = box.clientHeight / 2) {
    // The box keeps its size, so that the page does not move under the pointer.
    box.style.height = `${box.offsetHeight}px`;
    const frame = box.getBoundingClientRect();
    const before = svg.getBoundingClientRect();
    svg.style.width = `${Math.max(Math.min(fitting(), size.width), Math.min(wanted, 3 * size.width))}px`;
    const after = svg.getBoundingClientRect();
    const factor = after.width / before.width;
    box.scrollLeft += after.left + (frame.left + x - before.left) * factor - (frame.left + x);
    box.scrollTop += after.top + (frame.top + y - before.top) * factor - (frame.top + y);
  }
  const zoomBy = (factor, ...point) => zoomTo(svg.getBoundingClientRect().width * factor, ...point);

  const actions = { "+": () => zoomBy(1.4), "-": () => zoomBy(1 / 1.4), 0: () => zoomTo(fitting()) };
  function act(key) {
    actions[key]();
    for (const state of all(".here", svg)) reveal(state, box);
  }
  for (const button of all("[data-zoom]", figure)) button.addEventListener("click", () => act(button.dataset.zoom));
  box.addEventListener("keydown", (event) => {
    if (event.key in actions && !event.ctrlKey && !event.metaKey) act(event.key);
  });
  // A pinch on a touchpad comes as this too. The wheel alone goes on scrolling.
  box.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const frame = box.getBoundingClientRect();
    const turn = Math.max(-40, Math.min(40, event.deltaY));
    zoomBy(Math.exp(-turn / 160), event.clientX - frame.left, event.clientY - frame.top);
  }, { passive: false });

  // A finger scrolls by itself.
  svg.addEventListener("pointerdown", (down) => {
    if (down.pointerType === "touch" || down.button !== 0) return;
    const [left, top] = [box.scrollLeft + down.clientX, box.scrollTop + down.clientY];
    svg.setPointerCapture(down.pointerId);
    svg.onpointermove = (move) => box.scrollTo(left - move.clientX, top - move.clientY);
  });
  svg.addEventListener("lostpointercapture", () => (svg.onpointermove = null));
  box.classList.add("movable");
}
