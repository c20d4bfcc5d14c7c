// The state of the town at any moment, from the film that the page carries. Times are in minutes.

// The position of the last item that begins by this time, or -1.
const lastBy = (items, time, timeOf) => {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
};

class Way {
  points = [];
  lengths = []; // from the start to each point

  // The first x and y, and then the steps from point to point.
  constructor(steps) {
    let [x, y, length] = [0, 0, 0];
    for (let k = 0; k < steps.length; k += 2) {
      length += k && Math.hypot(steps[k], steps[k + 1]);
      [x, y] = [x + steps[k], y + steps[k + 1]];
      this.points.push([x, y]);
      this.lengths.push(length);
    }
  }

  // The points of its first part, at an even speed.
  upTo(share) {
    if (share >= 1) return this.points;
    const length = share * this.lengths.at(-1);
    const k = lastBy(this.lengths, length, (it) => it);
    const [from, to] = this.points.slice(k, k + 2);
    if (!to) return this.points;
    const part = (length - this.lengths[k]) / (this.lengths[k + 1] - this.lengths[k]);
    return [...this.points.slice(0, k + 1), from.map((value, axis) => value + part * (to[axis] - value))];
  }
}

const shareDone = (step, time) => (time >= step.end ? 1 : (time - step.start) / (step.end - step.start));

class Mover {
  constructor({ steps, ...facts }, points) {
    Object.assign(this, facts);
    let kerb = null; // it halts in the street where its last leg ended, not at the bin
    this.steps = steps.map(([kind, start, end, place, load, note, drawn]) => {
      const way = drawn?.length ? new Way(drawn) : null;
      if (drawn) kerb = way?.points.at(-1);
      return { kind, start, end, place, load, note, way, moves: Boolean(drawn), point: kerb ?? points[place] };
    });
    this.start = this.steps[0].start;
    this.end = this.steps.at(-1).end;
    this.gaveUp = this.steps.find((step) => step.kind === "give_up");
    this.stopped = this.steps.find((step) => step.note === "out of action");
  }

  // Its `phase` is before, busy, idle (between two steps) or done.
  at(time) {
    const index = lastBy(this.steps, time, (step) => step.start);
    if (index < 0) return { mover: this, phase: "before", index, step: this.steps[0], load: 0 };
    const step = this.steps[index];
    const share = shareDone(step, time);
    const phase = time >= this.end ? "done" : time < step.end ? "busy" : "idle";
    const before = this.steps[index - 1]?.load ?? 0;
    const point = step.moves ? step.way?.upTo(share).at(-1) : step.point;
    const load = phase === "done" ? 0 : before + share * (step.load - before);
    return { mover: this, phase, index, step, point, load };
  }
}

class Day {
  constructor(film) {
    Object.assign(this, film);
    this.movers = film.movers.map((mover) => new Mover(mover, film.places.points));
    this.steps = this.movers.flatMap((mover) => mover.steps);
  }

  at(time) {
    const movers = this.movers.map((mover) => mover.at(time));
    const yards = this.yards.map((yard) => this.yardAt(yard, time, movers));
    const moment = this.moments[lastBy(this.moments, time, ([start]) => start - 1e-3)];
    return { time, movers, yards, moment, stops: this.stopsAt(time) };
  }

  stopsAt(time) {
    const states = new Array(this.places.stops).fill("waiting");
    for (const [start, stop, state] of this.stopChanges) {
      if (start > time) break;
      states[stop] = state;
    }
    return states;
  }

  yardAt(yard, time, movers) {
    const [, kg, packs] = yard.levels[lastBy(yard.levels, time, ([start]) => start)] ?? [0, 0, 0];
    const isQueueing = ({ step }) => step.kind === "queue" || step.note === "for opening";
    const here = movers.filter(({ phase, step }) => phase !== "before" && phase !== "done" && !step.moves && step.place === yard.place);
    here.sort((one, other) => isQueueing(one) - isQueueing(other) || one.step.start - other.step.start);
    const unloading = here.filter(({ step }) => step.kind === "unload").length;
    return { yard, kg, packs, here, unloading, queueing: here.filter(isQueueing).length };
  }

  // This time if any vehicle is at work then, or else when one next is. Infinity if none will be.
  nextAction(time) {
    return this.steps.reduce((next, step) => (step.end > time ? Math.min(next, Math.max(step.start, time)) : next), Infinity);
  }
}
