// The element that plays a film. It holds a still until it first comes into view, and asks for
// frames only while it is in view and something moves.

import {
  CHART_HEIGHT,
  drawHistogram,
  drawOutline,
  drawRecent,
  scaleFor,
  sharesAt,
} from "./charts.js";
import { wireControls } from "./controls.js";
import { layOut } from "./layout.js";
import { dotsAt } from "./motion.js";
import { applyPalette, buildPage, setCounts, setText } from "./page.js";
import { paletteFor, penFor } from "./pen.js";
import { readScene, unpack } from "./scene.js";
import { drawStage } from "./stage.js";
import { clamp } from "./steps.js";
import { byStation, clock, counts, story } from "./words.js";

const MOVE = 0.45; // seconds of viewing that a move takes
const SETTLE = 0.2; // seconds in which those on the move reach their places, after a pause

export const playerWith = (style) =>
  class extends HTMLElement {
    connectedCallback() {
      this.watcher = new IntersectionObserver(async (entries) => {
        this.inView = entries.at(-1).isIntersecting;
        if (!this.inView) return;
        this.ready ??= this.load();
        await this.ready;
        this.wake();
      });
      this.watcher.observe(this);
    }

    disconnectedCallback() {
      this.watcher.disconnect();
      this.inView = false;
    }

    async load() {
      const film = await unpack(this.dataset.film);
      this.scenes = film.scenes.map((scene) => readScene(scene, film));
      this.parts = buildPage(this.attachShadow({ mode: "open" }), film, style);
      Object.assign(this, { film, time: film.opening, speed: 1, motion: 0, frames: 0 });
      this.direction = film.backwards ? -1 : 1;
      this.followed = film.follow;
      wireControls(this);
      this.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
      // The frame's colour has a transition, so that a change of theme is announced.
      this.parts.frame.addEventListener("transitionend", () => this.fit());
      new ResizeObserver(() => {
        if (this.parts.frame.clientWidth !== this.width) requestAnimationFrame(() => this.fit());
      }).observe(this.parts.frame);
      this.fit();
    }

    fit() {
      const { frame, outline } = this.parts;
      if (!frame.clientWidth) return;
      this.width = frame.clientWidth;
      this.palette = paletteFor(getComputedStyle(frame).color, this.film);
      applyPalette(frame, this.palette);
      this.heights = this.scenes.map((scene) => layOut(scene, this.width));
      this.widths = [this.parts.recent, ...this.parts.histograms].map((c) => c.clientWidth);
      this.draw();
      const width = outline.clientWidth;
      drawOutline(penFor(outline, width, 26), width, 26, this.scenes, this);
    }

    setPlaying(playing) {
      const { begin, end } = this.film;
      const [first, last] = this.direction > 0 ? [begin, end] : [end, begin];
      if (playing && this.time === last) this.time = first;
      this.playing = playing;
      setText(this.parts.play, playing ? "Pause" : "Play");
      this.wake();
    }

    /** Pause, and show the run exactly as it is at time t. */
    seek(t) {
      this.time = clamp(t, this.film.begin, this.film.end);
      this.motion = 0;
      this.setPlaying(false);
      this.draw();
    }

    wake() {
      this.request ??= requestAnimationFrame((now) => this.advance(now));
    }

    advance(now) {
      const { film } = this;
      const seconds = Math.min((now - (this.lastFrame ?? now)) / 1000, 0.25);
      [this.request, this.lastFrame] = [null, null];
      if (!this.inView || !this.width) return;
      this.motion = clamp(this.motion + ((this.playing ? 1 : -1) * seconds) / SETTLE, 0, 1);
      if (this.playing) {
        const next = this.time + seconds * film.pace * this.speed * this.direction;
        this.time = clamp(next, film.begin, film.end);
        if (this.time !== next) this.setPlaying(false);
      }
      this.draw();
      if (this.playing || this.motion) {
        this.lastFrame = now;
        this.wake();
      }
    }

    draw() {
      const { film, parts, time, scenes, followed, widths } = this;
      if (!this.width) return;
      const blur = this.motion * MOVE * film.pace * clamp(this.speed, 0.5, 3);
      this.dots = scenes.map((scene) => dotsAt(scene, time, blur));
      this.tallies = scenes.map((scene) => sharesAt(scene, film, time));
      this.histogramTop = scaleFor(this.tallies, film);
      // Words change a few times a second, which is as fast as they can be read.
      const worded = !this.playing || this.frames % 6 === 0;
      scenes.forEach((scene, i) => {
        drawStage(
          penFor(parts.stages[i].canvas, this.width, this.heights[i]),
          scene,
          this.dots[i],
          this,
        );
        const pen = penFor(parts.histograms[i], widths[i + 1], CHART_HEIGHT);
        drawHistogram(pen, widths[i + 1], scene, i, this);
        if (!worded) return;
        const stage = parts.stages[i];
        setCounts(stage.counts, counts(scene, time));
        setText(stage.story, followed === null ? "" : story(scene, followed, time, film));
        stage.canvas.setAttribute("aria-label", `Customers present. ${byStation(scene, time)}`);
      });
      drawRecent(penFor(parts.recent, widths[0], CHART_HEIGHT), widths[0], scenes, this);
      this.frames++;
      if (!worded) return;
      setText(parts.clock, clock(time, film));
      parts.scrubber.value = (1000 * (time - film.begin)) / (film.end - film.begin);
      parts.scrubber.setAttribute("aria-valuetext", clock(time, film));
      parts.follow.setAttribute("aria-pressed", followed !== null);
    }

    /** The heights of each histogram's bars. */
    get shares() {
      return this.scenes.map((scene) => sharesAt(scene, this.film, this.time).shares);
    }
  };
