// Pans and zooms a map.

const MOST_ZOOM = 64;
const CLOSE_ZOOM = 4;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Positions are shares: of the whole map for the view's corner, of the view for the rest.
class View {
  zoom = 1;
  left = 0;
  top = 0;

  constructor(map) {
    this.element = map.querySelector(".map-view");
    this.svg = map.querySelector("svg");
    this.scale = map.querySelector(".scale");
    this.widthKm = Number(map.dataset.widthKm);
    ({ width: this.width, height: this.height } = this.svg.viewBox.baseVal);
    this.element.classList.add("afar");
  }

  zoomBy(factor, x = 0.5, y = 0.5) {
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const gain = 1 / this.zoom - 1 / zoom;
    this.show(zoom, this.left + x * gain, this.top + y * gain);
  }

  moveBy(x, y) {
    this.show(this.zoom, this.left + x / this.zoom, this.top + y / this.zoom);
  }

  fit(box) {
    const [across, down] = [box.width / this.width, box.height / this.height];
    const zoom = clamp(0.8 / Math.max(across, down), 1, MOST_ZOOM / 4);
    const [x, y] = [box.x / this.width + across / 2, box.y / this.height + down / 2];
    this.show(zoom, x - 0.5 / zoom, y - 0.5 / zoom);
  }

  show(zoom, left, top) {
    this.zoom = zoom;
    this.left = clamp(left, 0, 1 - 1 / zoom);
    this.top = clamp(top, 0, 1 - 1 / zoom);
    const corner = [this.left * this.width, this.top * this.height];
    this.svg.setAttribute("viewBox", [...corner, this.width / zoom, this.height / zoom].join(" "));
    for (const name of ["zoom", "left", "top"]) this.element.style.setProperty(`--${name}`, this[name]);
    this.element.classList.toggle("zoomed", zoom > 1);
    this.element.classList.toggle("afar", zoom < CLOSE_ZOOM);
    this.drawScale();
    this.element.dispatchEvent(new Event("viewchange"));
  }

  drawScale() {
    const shownKm = this.widthKm / this.zoom;
    const power = 10 ** Math.floor(Math.log10(shownKm / 5));
    const km = power * ([5, 2].find((step) => step * power <= shownKm / 5) ?? 1);
    this.scale.style.width = `${(100 * km) / shownKm}%`;
    this.scale.textContent = km >= 1 ? `${km.toLocaleString("en")} km` : `${+(km * 1000).toPrecision(1)} m`;
  }

  shareAt(event) {
    const box = this.svg.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  }
}

const followKeys = (view) => {
  const actions = {
    "+": () => view.zoomBy(2),
    "=": () => view.zoomBy(2),
    "-": () => view.zoomBy(0.5),
    0: () => view.zoomBy(0),
    ArrowLeft: () => view.moveBy(-0.2, 0),
    ArrowRight: () => view.moveBy(0.2, 0),
    ArrowUp: () => view.moveBy(0, -0.2),
    ArrowDown: () => view.moveBy(0, 0.2),
  };
  view.element.tabIndex = 0;
  view.element.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  for (const button of view.element.querySelectorAll("button")) {
    button.addEventListener("click", () => view.zoomBy(Number(button.value)));
  }
};

// One pointer drags, two pinch, and one that stays put is a tap.
const followPointers = (view, onTap) => {
  const { svg } = view;
  const held = new Map();
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  let travelled = 0;
  svg.addEventListener("pointerdown", (event) => {
    held.set(event.pointerId, view.shareAt(event));
    travelled = 0;
  });
  svg.addEventListener("pointermove", (event) => {
    const [was, now] = [held.get(event.pointerId), view.shareAt(event)];
    if (!was) return;
    const other = [...held.values()].find((point) => point !== was);
    if (other) view.zoomBy(apart(now, other) / (apart(was, other) || 1), ...other);
    else view.moveBy(was[0] - now[0], was[1] - now[1]);
    travelled += apart(was, now);
    held.set(event.pointerId, now);
  });
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, (event) => held.delete(event.pointerId));
  }
  svg.addEventListener("click", (event) => travelled < 0.01 && onTap(event.target));
  svg.addEventListener("dblclick", (event) => view.zoomBy(2, ...view.shareAt(event)));
  // A bare wheel scrolls the page; a touchpad's pinch arrives as the wheel with Ctrl.
  const onWheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    view.zoomBy(Math.exp(-clamp(event.deltaY, -40, 40) / 100), ...view.shareAt(event));
  };
  svg.addEventListener("wheel", onWheel, { passive: false });
};

const movableView = (map, onTap) => {
  const view = new View(map);
  followKeys(view);
  followPointers(view, onTap);
  for (const control of map.querySelectorAll(".on-screen, select")) control.hidden = false;
  return view;
};
