// The number present over time, and the histogram that builds up under the theory's curve.

import { brief, clamp, countTo, most, roundUp, valueAt } from "./steps.js";

export const CHART_HEIGHT = 132;
const SIGNIFICANT = { maximumSignificantDigits: 14 };
const [LEFT, TOP, FLOOR] = [38, 8, CHART_HEIGHT - 20];

function drawScale(pen, width, top, step, format, palette) {
  for (let value = 0; value <= top * 1.0001; value += step) {
    const y = FLOOR - (value / top) * (FLOOR - TOP);
    pen.line(
      [LEFT, width - 6].map((x) => [x, y]),
      { stroke: value ? palette.wash : palette.rule },
    );
    pen.text(format(value), LEFT - 5, y, palette.soft, "right");
  }
}

/** The corners of a path from one time to another. */
function corners(path, from, to) {
  const points = [[from, valueAt(path, from)]];
  for (let i = countTo(path.times, from); path.times[i] <= to; i++) {
    points.push([path.times[i], points.at(-1)[1]], [path.times[i], path.values[i]]);
  }
  return [...points, [to, points.at(-1)[1]]];
}

/** The last half minute of viewing. Time runs to the right, or to the left when backwards. */
export function drawRecent(pen, width, scenes, { film, palette, time, direction }) {
  const span = Math.min(30 * film.pace, film.end - film.begin);
  const start = direction > 0 ? Math.max(time - span, film.begin) : Math.min(time + span, film.end);
  const [from, to] = [Math.min(start, time), Math.max(start, time)];
  const paths = scenes.map((scene) => corners(scene.path, from, to));
  const step = roundUp(
    Math.max(
      most(
        paths.flat().map(([, n]) => n),
        film.usual,
      ) / 4,
      1,
    ),
  );
  const top =
    step *
    Math.ceil(
      most(
        paths.flat().map(([, n]) => n),
        film.usual,
      ) / step,
    );
  const x = (t) => LEFT + (Math.abs(t - start) / span) * (width - LEFT - 10);
  const y = (n) => FLOOR - (n / top) * (FLOOR - TOP);
  drawScale(pen, width, top, step, brief, palette);
  const written = (t) => t.toLocaleString("en", SIGNIFICANT);
  const gap = roundUp((span / width) * Math.max(55, 20 + 8 * written(Math.round(to)).length));
  const first = Math.ceil(Math.min(start, start + direction * span) / gap);
  for (let i = first; i * gap <= Math.max(start, start + direction * span); i++) {
    const [label, at] = [written(i * gap), x(i * gap)];
    if (Math.min(at, width - at) > 4 * label.length)
      pen.text(label, at, FLOOR + 12, palette.soft, "center");
  }
  paths.forEach((path, index) => {
    const [points, colour] = [path.map(([t, n]) => [x(t), y(n)]), palette.run(index)];
    pen.line([[x(from), FLOOR], ...points, [x(to), FLOOR]], { fill: colour, opacity: 0.14 });
    pen.line(points, { stroke: colour, weight: 1.5 });
    pen.disc(x(time), y(valueAt(scenes[index].path, time)), 3.5, { fill: colour });
  });
}

/** The share of each bin from the film's beginning to time t, and the bin that grew last. */
export function sharesAt({ path, samples, histogram }, film, t) {
  const totals = new Array(histogram.bins).fill(0);
  let [latest, area] = [null, 0];
  if (film.measure === "number") {
    let since = film.begin;
    for (let i = countTo(path.times, since); since < t; i++) {
      const until = Math.min(path.times[i] ?? t, t);
      const number = (path.values[i - 1] ?? 0) - histogram.low;
      latest = clamp(Math.floor(number / histogram.width), 0, histogram.bins - 1);
      totals[latest] += until - since;
      area += (number + histogram.low) * (until - since);
      since = until;
    }
  }
  for (let i = 0; samples[i]?.time <= t; i++) {
    const { value } = samples[i]; // in parts of a bin, rounded up
    latest = clamp(Math.ceil(value / histogram.parts) - 1, 0, histogram.bins - 1);
    area += (Math.max(value - 0.5, 0) / histogram.parts) * histogram.width;
    totals[latest]++;
  }
  const sum = totals.reduce((a, b) => a + b, 0) || 1;
  return { shares: totals.map((total) => total / sum), latest, mean: area / sum };
}

/** The top of the runs' common scale. Early bars are taller than the last ones, so it doubles. */
export function scaleFor(tallies, film) {
  const tallest = most(tallies.flatMap(({ shares }) => shares));
  return Math.min(1, film.tallest * 2 ** Math.max(0, Math.ceil(Math.log2(tallest / film.tallest))));
}

export function drawHistogram(pen, width, scene, index, { film, palette, tallies, histogramTop }) {
  const { bins, theory, low, width: binWidth, open } = scene.histogram;
  const { shares, latest, mean } = tallies[index];
  const top = histogramTop;
  const pitch = (width - LEFT - 14) / bins;
  const y = (share) => FLOOR - (share / top) * (FLOOR - TOP);
  drawScale(pen, width, top, roundUp(top / 4), (share) => `${brief(100 * share)}%`, palette);
  shares.forEach((share, bin) => {
    const style = { fill: palette.run(index), opacity: bin === latest ? 1 : 0.6 };
    const [x, tip] = [LEFT + bin * pitch + 0.75, y(share)];
    pen.box(x, tip, pitch - 1.5, FLOOR - tip, [2, 2, 0, 0], style);
  });
  const counted = film.measure === "number";
  const every = roundUp(Math.max(1, 42 / pitch));
  const centre = counted && binWidth === 1 ? 0.5 : 0;
  const label = (bin, more) => {
    const x = Math.min(LEFT + (bin + centre) * pitch, width - 16);
    const fewer = low && !bin ? "≤" : "";
    pen.text(
      fewer + (low + bin * binWidth).toLocaleString("en", SIGNIFICANT) + more,
      x,
      FLOOR + 12,
      palette.soft,
      "center",
    );
  };
  for (let bin = 0; bin < bins - (open ? 1 + 34 / pitch : 0); bin += every) label(bin, "");
  if (open) label(bins - 1, "+");
  if (latest !== null) {
    const onLeft = mean - low > (bins * binWidth) / 2;
    const [x, side] = onLeft ? [LEFT + 6, "left"] : [width - 8, "right"];
    pen.text(`mean so far ${brief(mean)}`, x, TOP + 2, palette.ink, side);
  }
  if (!theory) return;
  const points = theory.map((share, bin) => [LEFT + (bin + 0.5) * pitch, y(share)]);
  pen.line(open ? points.slice(0, -1) : points, { stroke: palette.theory, weight: 1.75 });
  for (const point of points)
    pen.disc(...point, Math.min(2.75, pitch / 3), { fill: palette.theory });
}

/** The whole film in outline, behind the scrubber. */
export function drawOutline(pen, width, height, scenes, { film, palette }) {
  const top = most(
    scenes.map((scene) => most(scene.path.values)),
    1,
  );
  scenes.forEach((scene, index) => {
    const points = corners(scene.path, film.begin, film.end).map(([t, n]) => [
      ((t - film.begin) / (film.end - film.begin)) * width,
      height * (1 - n / top),
    ]);
    pen.line([[0, height], ...points, [width, height]], {
      fill: palette.run(index),
      opacity: 0.55,
    });
  });
}
