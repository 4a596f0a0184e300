// What moves on the site: explorers, quizzes and practice problems. Films bring their own script.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function explore(figure) {
  const { prefix, captions, draws } = JSON.parse(figure.dataset.frames);
  const handles = all("input, select", figure);
  const image = figure.querySelector("img");
  const place = (handle) => (handle.options ? handle.selectedIndex : handle.valueAsNumber);
  const count = (handle) => (handle.options ? handle.length : Number(handle.max) + 1);
  const frame = () => handles.reduce((n, handle) => n * count(handle) + place(handle), draw);
  let [draw, shown, fetching] = [0, -1, false];

  function label() {
    for (const slider of all("input", figure)) {
      const value = JSON.parse(slider.dataset.stops)[place(slider)];
      slider.setAttribute("aria-valuetext", value);
      slider.nextElementSibling.textContent = value;
    }
  }

  // One frame is fetched at a time, so those that the hand has passed are never asked for.
  async function follow() {
    label();
    if (fetching) return;
    fetching = true;
    while (shown !== frame()) {
      shown = frame();
      const next = Object.assign(new Image(), { src: `${prefix}${shown}.png` });
      const loaded = await next.decode().then(
        () => true,
        () => false,
      );
      if (loaded) image.src = next.src;
      figure.querySelector("figcaption").textContent = loaded
        ? captions[shown]
        : "This picture could not be fetched.";
    }
    fetching = false;
  }

  figure.addEventListener("input", follow);
  figure.querySelector(".qc-anew")?.addEventListener("click", () => {
    draw = (draw + 1) % draws;
    follow();
  });
  for (const handle of handles) handle.autocomplete = "off";
  for (const button of all("[data-interval]", figure)) {
    playWith(button, button.previousElementSibling.querySelector("input"), follow);
  }
  label();
}

function playWith(button, slider, follow) {
  let timer = 0;
  const toggle = () => {
    clearInterval(timer);
    if (!timer && slider.value === slider.max) slider.value = 0;
    timer = timer ? 0 : setInterval(step, Number(button.dataset.interval));
    button.textContent = timer ? "Pause" : "Play";
  };
  const step = () => {
    slider.stepUp();
    follow();
    if (slider.value === slider.max) toggle();
  };
  button.addEventListener("click", toggle);
}

function ask(question, number) {
  for (const button of all("input", question)) button.name = `question-${number}`;
  const verdicts = JSON.parse(question.dataset.verdicts ?? "{}");
  question.addEventListener("change", (event) => {
    question.querySelector("[aria-live]").innerHTML = verdicts[event.target.value] ?? "";
  });
}

// Reads 0.25, 0,25, 25% and 1/4 alike.
function readNumber(text) {
  const plain = text.replace("−", "-").replaceAll(",", text.includes(".") ? "" : ".");
  const [top, bottom = "1", ...rest] = plain.replace(/%$/, "").split("/");
  if (!top.trim() || rest.length) return Number.NaN;
  return Number(top) / Number(bottom) / (plain.endsWith("%") ? 100 : 1);
}

function readings(text, answer) {
  if (typeof answer[0] === "string") return [[text.replace(/[^a-z]/gi, "").toUpperCase()]];
  const bare = text
    .replace(/[[\]()]/g, "")
    .replace(/\s*([%/])\s*/g, "$1")
    .trim();
  const splits = answer.length > 1 ? [/,?[;\s]+/, /[,;\s]+/] : [/$^/];
  return [bare, bare.replace(/,(?=\d{3}\b)/g, "")]
    .flatMap((spelling) => splits.map((split) => spelling.split(split).map(readNumber)))
    .filter((numbers) => numbers.length === answer.length && numbers.every(Number.isFinite));
}

function mark(form) {
  const { answer, tolerance, mistakes } = JSON.parse(form.dataset.key);
  const given = readings(form.querySelector("input").value, answer);
  const near = (a, b) => a === b || Math.abs(a - b) <= tolerance * Math.abs(b) + 1e-12;
  const fits = (values) => given.some((own) => values.every((value, n) => near(own[n], value)));
  if (!given.length) {
    const wanted = answer.length > 1 ? `${answer.length} numbers` : "one number";
    return `Type ${wanted} without units, as in 0.25, 25% or 1/4.`;
  }
  form.querySelector("details").hidden = false;
  if (fits(answer)) return "✓ Correct.";
  return `✗ Not right yet. ${mistakes.find(([, values]) => fits(values))?.[0] ?? ""}`;
}

function practise(problems) {
  let current = 0;
  const show = () => {
    for (const problem of problems) problem.hidden = problem !== problems[current];
  };
  document.getElementById("qc-another").addEventListener("click", () => {
    current = (current + 1) % problems.length;
    show();
    scrollTo(0, 0);
  });
  for (const form of all(".qc-problem form")) {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      form.querySelector("[aria-live]").innerHTML = mark(form);
    });
  }
  show();
}

// The button shows only on a narrow screen, where a figure's lettering is too small to read.
function offerToEnlarge(image) {
  const frame = document.createElement("div");
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className: "qc-enlarge", textContent: "Enlarge" });
  image.replaceWith(frame, button);
  frame.append(image);
  button.addEventListener("click", () => {
    button.textContent = frame.classList.toggle("qc-enlarged") ? "Fit to screen" : "Enlarge";
  });
}

// A formula that is too wide shrinks by up to a quarter, and beyond that scrolls, with a shadow.
function fitFormulas() {
  for (const formula of all("math[style]")) formula.removeAttribute("style");
  for (const box of all(".qc-wide")) box.classList.remove("qc-wide");
  const fits = all("article math").map((formula) => {
    const room = formula.closest("p, li, div, form").clientWidth - 16;
    return [formula, room / formula.firstElementChild.getBoundingClientRect().width];
  });
  for (const [formula, scale] of fits.filter(([, scale]) => scale > 0 && scale < 1)) {
    formula.style.fontSize = `${1.1 * Math.max(scale, 0.75)}em`;
    if (scale < 0.75) (formula.closest(".qc-formula") ?? formula).classList.add("qc-wide");
  }
}

// What scrolls sideways must be within reach of the keyboard.
function fitWideBlocks() {
  fitFormulas();
  for (const block of all(".highlight pre, .table-wrapper, .qc-formula, .qc-wide, .qc-enlarged")) {
    if (block.scrollWidth > block.clientWidth) block.tabIndex = 0;
  }
}

all(".qc-explorer").forEach(explore);
all(".qc-question").forEach(ask);
if (document.querySelector(".qc-problem")) practise(all(".qc-problem"));
all("img.qc-picture").forEach(offerToEnlarge);
fitWideBlocks();
document.fonts.addEventListener("loadingdone", fitWideBlocks); // a font that comes late moves things
for (const event of ["load", "resize", "toggle", "click"]) {
  addEventListener(event, (e) => e.target.src || requestAnimationFrame(fitWideBlocks), true);
}
// Sphinx gives the captions in the side bar a heading's role, but no level.
for (const caption of all('.caption[role="heading"]')) caption.setAttribute("aria-level", "2");
