// Draws a moment over the map: trails on one canvas, stops and packs on another, and a marker for each vehicle.

const TRAIL_MIN = 20;
const QUEUE_GAP_PX = 25;
const QUEUE_ROW = 6;
const MOST_PACKS_DRAWN = 24;
const HELD_UP = new Set(["queue", "wait", "handover"]);
const INCIDENTS = new Set(["breakdown", "accident"]);

const element = (tag, className, parent) => parent.appendChild(Object.assign(document.createElement(tag), { className }));

const marker = (mover, parent) => {
  const it = element("i", `marker ${mover.kind}`, parent);
  it.style.setProperty("--colour", mover.colour);
  it.dataset.badge = mover.badge;
  return it;
};

// Shows a vehicle's load, and whether it is held up.
const dress = (it, { mover, phase, step, load }) => {
  it.style.setProperty("--load", Math.min(1, load / mover.capacity_kg).toFixed(2));
  it.classList.toggle("held", phase === "busy" && HELD_UP.has(step.kind));
  it.classList.toggle("down", phase === "busy" && INCIDENTS.has(step.kind));
};

class Scene {
  constructor(map, day, { onPick, onMove }) {
    this.day = day;
    this.view = movableView(map, () => onPick(null));
    [this.trailPen, this.stopPen] = [...map.querySelectorAll("canvas")].map((it) => it.getContext("2d"));
    this.routes = [...map.querySelectorAll(".route")];
    this.dense = map.classList.contains("dense");
    const [styles, colours] = [getComputedStyle(map), {}];
    this.colour = (name) => (colours[name] ??= styles.getPropertyValue(`--${name}`));
    this.markers = day.movers.map((mover) => {
      const it = marker(mover, map.querySelector(".markers"));
      it.title = mover.label;
      it.addEventListener("click", () => onPick(mover));
      return it;
    });
    this.view.element.addEventListener("viewchange", onMove);
    const onResize = () => {
      this.measure();
      onMove();
    };
    new ResizeObserver(onResize).observe(this.view.element);
    this.measure();
  }

  measure() {
    const { width, height } = this.view.svg.getBoundingClientRect();
    this.widthPx = width;
    for (const pen of [this.trailPen, this.stopPen]) {
      Object.assign(pen.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.lineJoin = pen.lineCap = "round";
    }
  }

  clear(pen) {
    pen.clearRect(0, 0, this.widthPx, this.widthPx); // no map is higher than it is wide
  }

  pixels([x, y]) {
    const { width, height, zoom, left, top } = this.view;
    const scale = (this.widthPx * zoom) / width;
    return [(x - left * width) * scale, (y - top * height) * scale];
  }

  showVehicles(state, picked) {
    this.clear(this.trailPen);
    for (const it of state.movers) this.drawTrail(it, state.time, it.mover === picked);
    this.placeMarkers(state);
  }

  showDetails(state, picked) {
    this.clear(this.stopPen);
    this.drawStops(state.stops);
    for (const yard of state.yards) this.drawPacks(yard);
    for (const route of this.routes) route.classList.toggle("picked", Number(route.dataset.route) === picked?.route);
    state.movers.forEach((it, k) => {
      this.markers[k].classList.toggle("picked", it.mover === picked);
      dress(this.markers[k], it);
    });
  }

  drawTrail({ mover, index }, time, whole) {
    const pen = this.trailPen;
    pen.strokeStyle = mover.colour;
    pen.lineWidth = this.dense && !whole ? 1.5 : 3;
    for (let k = index; k >= 0 && (whole || mover.steps[k].end > time - TRAIL_MIN); k--) {
      const step = mover.steps[k];
      if (!step.way) continue;
      pen.globalAlpha = whole ? 1 : 0.85 * Math.min(1, 1 - (time - step.end) / TRAIL_MIN);
      pen.beginPath();
      for (const point of step.way.upTo(shareDone(step, time))) pen.lineTo(...this.pixels(point));
      pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  // Each state has a shape of its own, as in the legend. Thousands of stops need squares for speed.
  drawStops(states) {
    const pen = this.stopPen;
    const crowding = Math.sqrt(states.length) / (this.widthPx * this.view.zoom);
    const size = clamp(0.075 / crowding, 1, 5);
    const dot = (x, y, r) => (r < 2 ? pen.rect(x - r, y - r, 2 * r, 2 * r) : (pen.moveTo(x + r, y), pen.arc(x, y, r, 0, 7)));
    const square = (x, y, r) => pen.rect(x - r, y - r, 2 * r, 2 * r);
    const diamond = (x, y, r) => [[0, -r], [r, 0], [0, r], [-r, 0], [0, -r]].forEach(([a, b], k) => pen[k ? "lineTo" : "moveTo"](x + a, y + b));
    const looks = {
      served: [dot, size * 0.8],
      waiting: [dot, size, "ink"],
      unplanned: [square, size, "ink"],
      missed: [diamond, size * 1.5, "ink"],
      left: [square, size * 1.25, "ink"],
    };
    for (const [name, [shape, radius, outline]] of Object.entries(looks)) {
      pen.beginPath();
      states.forEach((state, stop) => {
        const point = state === name && this.day.places.points[stop];
        if (point) shape(...this.pixels(point), radius);
      });
      const outlined = outline && size >= 2;
      pen.fillStyle = this.colour(name === "waiting" && !outlined ? "muted" : `stop-${name}`);
      pen.fill();
      if (outlined) Object.assign(pen, { strokeStyle: this.colour(outline), lineWidth: 1 }).stroke();
    }
  }

  // A stack above the site's mark.
  drawPacks({ yard, packs }) {
    const point = this.day.places.points[yard.place];
    if (!point) return;
    const [x, y] = this.pixels(point);
    const pen = this.stopPen;
    Object.assign(pen, { fillStyle: this.colour("rail"), strokeStyle: "#fff", lineWidth: 1 });
    for (let k = 0; k < Math.min(packs, MOST_PACKS_DRAWN); k++) {
      const box = [x - 18 + 9 * (k % 4), y - 19 - 8 * Math.floor(k / 4), 9, 8];
      pen.fillRect(...box);
      pen.strokeRect(...box);
    }
  }

  // Vehicles at a site line up below it, those in the bays first.
  placeMarkers(state) {
    const turns = new Map(state.yards.flatMap(({ here }) => here.map((it, turn) => [it, turn])));
    state.movers.forEach((it, k) => {
      const shown = this.markers[k];
      shown.hidden = !it.point || it.phase === "before" || it.phase === "done";
      if (shown.hidden) return;
      const [x, y] = this.pixels(it.point);
      const turn = turns.get(it);
      const slot = turn === undefined ? [0, 0] : [turn % QUEUE_ROW, 0.9 + Math.floor(turn / QUEUE_ROW)];
      const [right, down] = slot.map((steps) => steps * QUEUE_GAP_PX);
      const inwards = x > 0.7 * this.widthPx ? -1 : 1;
      shown.style.transform = `translate(${x + inwards * right}px, ${y + down}px)`;
    });
  }
}
