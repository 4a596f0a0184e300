// Draw the stations, the routes and the customers.

import { wayIn, wayOut } from "./layout.js";
import { doorOf, lineSpot, seatSpot } from "./plan.js";
import { LINE, waitedBy } from "./scene.js";
import { brief, clamp, valueAt } from "./steps.js";

export function drawStage(pen, scene, dots, { film, palette, time, followed }) {
  const road = { stroke: palette.road, weight: 1.25 };
  const arrow = (points) => {
    const [x, y] = points.at(-1);
    pen.line(points, road);
    pen.line(
      [-1, 0, 1].map((side) => [x - 5 * Math.abs(side), y + 4 * side]),
      road,
    );
  };
  for (const points of scene.roads.values()) arrow(points);
  for (const station of scene.stations) {
    const { plan } = station;
    const door = doorOf(plan);
    if (station.isEntry) (door > plan.left + 12 ? pen.line : arrow)(wayIn(plan), road);
    if (door > plan.left + 12) arrow([plan.left, door + 8].map((x) => [x, plan.y]));
    if (station.isExit) arrow(wayOut(plan, station.goesOn));
    const own = dots.filter((dot) => dot.stay.visit.station === station);
    drawLine(pen, station, palette);
    drawServers(pen, station, own, palette, time);
    drawName(pen, station, own, palette, time, scene.stations.length > 1);
  }
  for (const dot of dots) {
    if (!dot.hidden) drawCustomer(pen, dot, film, palette, time, followed);
  }
}

function drawLine(pen, { plan, room }, palette) {
  if (!plan.places) return;
  const spots = Array.from({ length: plan.places }, (_, index) => lineSpot(plan, index));
  pen.line([spots[0], ...spots], { stroke: palette.wash, weight: plan.pitch });
  if (room === null) return;
  for (const [x, y] of spots) pen.disc(x, y, 2, { fill: palette.rule });
}

function drawServers(pen, station, dots, palette, time) {
  const { plan, seats, schedule, speeds } = station;
  const { cell, across } = plan;
  if (station.shared || station.holding) {
    const dash = station.holding ? [3, 4] : [];
    const style = { fill: palette.wash, stroke: palette.soft, dash };
    const [wide, high] = [across * cell + 4, 2 * plan.half + 4];
    pen.box(plan.right - wide + 2, plan.y - high / 2, wide, high, 8, style);
    return;
  }
  const busy = new Set(dots.filter((dot) => dot.stay.to > time).map((dot) => dot.stay.place));
  let spare = (schedule ? valueAt(schedule, time) : Infinity) - busy.size + busy.has(LINE);
  const down = { fill: palette.alarm, opacity: 0.45 };
  const wide = seats > 1 ? across : 1;
  for (let server = 0; server < Math.min(station.boxes, (plan.rows * across) / wide); server++) {
    const [x, y] = seatSpot(plan, server * wide);
    const [gap, corner] = [cell > 20 ? 2 : 1, cell / 5];
    let style = { fill: palette.wash, stroke: palette.soft, weight: cell > 20 ? 1.5 : 1 };
    if (!busy.has(server)) {
      style = spare-- > 0 ? { stroke: palette.rule } : { stroke: palette.rule, dash: [1, 4] };
    }
    const left = x + cell / 2 - wide * cell + gap;
    pen.box(left, y - cell / 2 + gap, wide * cell - 2 * gap, cell - 2 * gap, corner, style);
    const speed = speeds ? valueAt(speeds[server] ?? speeds[0], time) : 1;
    if (!speed)
      pen.box(left, y - cell / 2 + gap, wide * cell - 2 * gap, cell - 2 * gap, corner, down);
    if (speed === 1 || across > wide) continue;
    const words = speed ? `×${brief(speed)}` : "down";
    const colour = speed ? palette.soft : palette.alarm;
    // Under a lone server there is room, clear of the ways out.
    if (station.boxes === 1 && !plan.compact)
      pen.text(words, x, y + cell / 2 + 7, colour, "center");
    else pen.text(words, plan.right + 3, y - 10, colour);
  }
}

function drawName(pen, station, dots, palette, time, named) {
  const { plan } = station;
  const unseen = dots.filter((dot) => dot.hidden).length;
  const [top, span] = [plan.y - plan.half - 11, plan.edge - plan.left - 22];
  if (plan.compact) {
    if (unseen) pen.text(`+${unseen}`, plan.left - 4, plan.y - 9, palette.alarm, "right");
    else if ((plan.places - valueAt(station.waiting, time)) * plan.pitch > 80) {
      pen.text(station.name, plan.left + 12, plan.y, palette.soft, "left", span / 2);
    }
    return;
  }
  if (station.holding && span < 120) {
    pen.text(station.name.replace("Waiting ", ""), plan.edge + 20, top, palette.ink, "right");
  } else if (named) {
    pen.text(station.name, plan.left + 4, top, palette.ink, "left", span + 2);
    pen.text(`${valueAt(station.present, time)}`, plan.edge - 3, top, palette.soft, "right");
  }
  if (unseen) pen.text(`and ${unseen} more`, plan.left + 4, plan.y + plan.below - 9, palette.alarm);
}

function drawCustomer(pen, dot, film, palette, time, followed) {
  const { x, y, stay, opacity } = dot;
  const { visit } = stay;
  const radius = (dot.room / 24) * clamp(4 + 3.8 * Math.sqrt(dot.size), 4.5, 11.5);
  const waited = visit.station.holding ? 0 : waitedBy(stay, time) / film.longWait;
  const fill = film.classes.length ? palette.hue(visit.kind) : palette.warmth(waited);
  if (dot.failed) {
    const style = { stroke: palette.alarm, weight: 2, opacity };
    pen.disc(x, y, 8, { ...style, weight: 1.25 });
    for (const slope of [-1, 1])
      pen.line(
        [-3, 3].map((d) => [x + d, y + slope * d]),
        style,
      );
  } else if (visit.unwanted <= time) {
    pen.disc(x, y, radius, { stroke: palette.soft, opacity });
    pen.disc(x, y, radius, { fill: palette.rule, opacity }, 1 - dot.done);
  } else {
    if (dot.done > 0) pen.disc(x, y, radius, { fill, opacity: 0.3 * opacity });
    if (dot.done < 1) pen.disc(x, y, radius, { fill, opacity }, 1 - dot.done);
  }
  if (visit.customer === followed) {
    pen.disc(x, y, radius + 3.5, { stroke: palette.ink, weight: 2, opacity });
  }
}
