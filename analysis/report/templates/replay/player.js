// The clock, and the controls that set it.

const QUIET_MIN_PER_S = 180; // while no vehicle is at work
const LONGEST_FRAME_S = 0.25; // a tab in the background does not run on
const DETAILS_EVERY_MS = 200; // while it plays; vehicles move in every frame
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

class Player {
  picked = null;
  detailsMs = 0; // when they were last drawn
  frame = null; // the animation frame asked for, while it plays

  constructor(day) {
    this.day = day;
    this.controls = document.querySelector(".controls");
    this.slider = this.controls.querySelector("input");
    this.button = this.controls.querySelector(".play");
    [this.first, this.last] = [Number(this.slider.min), Number(this.slider.max)];
    this.opening = Math.min(...day.movers.map((mover) => mover.start), this.last);
    this.time = this.opening;
    const onPick = (mover) => this.pick(mover === this.picked ? null : mover);
    const map = document.querySelector(".map");
    this.scene = map && new Scene(map, day, { onPick, onMove: () => this.draw() });
    this.board = new Board(document.querySelector(".board"), day, onPick);
    this.cursor = element("i", "", element("div", "", element("div", "lane cursor on-screen", document.querySelector(".lanes"))));
    this.controls.hidden = false;
    this.draw();
  }

  shareOf(time) {
    return (time - this.first) / (this.last - this.first);
  }

  draw(details = true) {
    const state = this.day.at(this.time);
    this.scene?.showVehicles(state, this.picked);
    setText(this.controls.querySelector(".clock"), showClock(this.time));
    this.cursor.style.translate = `${100 * this.shareOf(this.time)}%`;
    if (!details) return;
    this.scene?.showDetails(state, this.picked);
    this.board.show(state, this.picked);
    this.slider.value = Math.floor(this.time);
    this.slider.ariaValueText = showClock(this.time);
    this.detailsMs = performance.now();
  }

  seek(time) {
    this.time = clamp(time, this.first, this.last);
    this.draw();
  }

  pick(mover) {
    this.picked = mover;
    this.draw();
  }

  toggle() {
    if (this.frame) return this.pause();
    if (this.time >= this.last) this.seek(this.opening);
    this.button.ariaLabel = "Pause";
    let drawnMs = performance.now();
    // With reduced motion nothing glides: the picture changes once a second.
    const onFrame = (nowMs) => {
      this.frame = requestAnimationFrame(onFrame);
      const seconds = (nowMs - drawnMs) / 1000;
      if (seconds < (reducedMotion.matches ? 1 : 0)) return;
      drawnMs = nowMs;
      this.advance(reducedMotion.matches ? 1 : Math.min(seconds, LONGEST_FRAME_S));
    };
    this.frame = requestAnimationFrame(onFrame);
  }

  advance(seconds) {
    const steady = this.time + seconds * this.controls.querySelector("select").value;
    const hurried = Math.min(this.day.nextAction(this.time), this.time + seconds * QUIET_MIN_PER_S);
    this.time = Math.min(Math.max(steady, hurried), this.last);
    if (this.time === this.last) this.pause();
    else this.draw(performance.now() - this.detailsMs >= DETAILS_EVERY_MS);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.button.ariaLabel = "Play";
    this.draw();
  }
}

const followControls = (player) => {
  const { slider } = player;
  player.button.addEventListener("click", () => player.toggle());
  slider.addEventListener("input", () => player.seek(slider.valueAsNumber));
  for (const [time] of player.day.moments) element("i", "", slider.parentElement).style.setProperty("--at", player.shareOf(time));
  // The map, buttons and lists keep their own keys.
  addEventListener("keydown", (event) => {
    if (![slider, document.body].includes(event.target) || event.ctrlKey || event.metaKey || event.altKey) return;
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (direction) player.seek(Math.floor(player.time) + direction * (event.shiftKey ? 15 : 1));
    else if (event.key === " ") player.toggle();
    else return;
    event.preventDefault();
  });
};

const followPage = (player) => {
  for (const track of document.querySelectorAll(".track")) {
    track.addEventListener("click", (event) => {
      const { left, width } = track.getBoundingClientRect();
      player.seek(player.first + ((event.clientX - left) / width) * (player.last - player.first));
    });
  }
  for (const button of document.querySelectorAll(".show")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      player.pause();
      player.picked = player.day.movers.find((mover) => mover.route === Number(button.dataset.route));
      player.seek(Number(button.dataset.time) + 1e-3);
      player.slider.focus({ preventScroll: true });
      document.querySelector("#play").scrollIntoView({ behavior: reducedMotion.matches ? "auto" : "smooth" });
    });
  }
};

// Paper gets the end of the day, which shows what was served and what was left.
const followPrinting = (player) => {
  let shown;
  addEventListener("beforeprint", () => {
    player.pause();
    shown = player.time;
    player.seek(player.last);
  });
  addEventListener("afterprint", () => player.seek(shown));
};

{
  const player = new Player(new Day(JSON.parse(document.querySelector("#film").textContent)));
  followControls(player);
  followPage(player);
  followPrinting(player);
}
