// The pointer and the keyboard change the state, and `render` shows it.

const byId = (id) => document.getElementById(id);
const builders = { circle: circleLayout, matrix: matrixLayout, panels: panelsLayout };
const built = {};
const faults = [...document.querySelectorAll("#faults button")];

const chips = classes.map(({ name }, color) => {
  const chip = add(byId("classes"), "div", { class: isFaulty(classes[color]) ? "chip faulty" : "chip" });
  const box = add(chip, "input", { type: "checkbox", autocomplete: "off", tabindex: -1, "aria-label": `Show class ${name}` });
  const button = add(chip, "button", { "data-color": color, "aria-label": `Class ${name}` });
  addLine(add(button, "svg", { viewBox: "0 0 24 10" }), color, "M0,5H24", 3);
  add(button, "span", {}, labels.button[color]);
  box.addEventListener("change", () => toggle(color));
  return { chip, box, button };
});

function render() {
  const shown = currentFocus();
  for (const button of byId("layouts").children) {
    button.setAttribute("aria-pressed", button.dataset.layout === state.layout);
    byId(button.dataset.layout).hidden = button.dataset.layout !== state.layout;
  }
  built[state.layout] ??= builders[state.layout](byId(state.layout));
  built[state.layout](shown);
  chips.forEach(({ chip, box, button }, color) => {
    showMembership(chip, color, shown.lit);
    box.checked = !state.hidden.has(color);
    button.setAttribute("aria-pressed", state.picked.includes(color));
  });
  for (const fault of faults) fault.setAttribute("aria-pressed", fault.dataset.classes === [...state.picked].sort((a, b) => a - b).join(" "));
  byId("app").classList.toggle("at-fault", faults.some((fault) => fault.getAttribute("aria-pressed") === "true"));
  byId("vertex").value = state.vertex ?? "";
  byId("status").textContent = describe(shown);
}

function update(changes) {
  Object.assign(state, changes);
  render();
  if (changes.layout || changes.picked) revealPick();
}

// Bring the latest pick into view in each list, without moving the page.
function revealPick() {
  const color = state.picked.at(-1) ?? (state.vertex === null ? null : colorsAt(state.vertex)[0]);
  for (const list of [byId("classes"), byId("panels")]) scrollWithin(list, list.querySelector(`[data-color="${color}"]`));
  scrollWithin(byId("faults"), document.querySelector("#faults [aria-pressed='true']"));
}

function scrollWithin(list, item) {
  if (!item) return;
  const [outer, inner] = [list, item].map((element) => element.getBoundingClientRect());
  list.scrollTop += Math.min(inner.top - outer.top - 4, Math.max(0, inner.bottom - outer.bottom + 4));
}

// A third pick replaces the second, so that the first can be compared with one class after another.
function pick(color) {
  const others = state.picked.filter((picked) => picked !== color);
  const isNew = others.length === state.picked.length;
  update({ picked: isNew ? [...others.slice(0, 1), color] : others, vertex: null, hovered: null });
}

function toggle(color) {
  if (!state.hidden.delete(color)) state.hidden.add(color);
  state.picked = state.picked.filter((picked) => picked !== color);
  update({ hovered: null });
}

const pickVertex = (vertex) => update({ vertex, picked: [], hovered: null });
const clear = () => pickVertex(null);

function numberAt(event, key) {
  const element = event.target.closest(`[data-${key}]`);
  return element ? Number(element.dataset[key]) : null;
}

function hover(color) {
  if (color !== state.hovered) update({ hovered: color });
}

// A list of buttons is one stop for Tab, and the arrow keys move within it.
function makeNavigable(container) {
  container.querySelectorAll("button").forEach((button, index) => (button.tabIndex = index ? -1 : 0));
  container.addEventListener("focusin", ({ target }) => {
    if (!target.matches("button")) return;
    container.querySelectorAll("button[tabindex='0']").forEach((button) => (button.tabIndex = -1));
    target.tabIndex = 0;
  });
  container.addEventListener("keydown", (event) => {
    const buttons = [...container.querySelectorAll("button:not([hidden])")];
    const columns = getComputedStyle(container).gridTemplateColumns.split(" ").length;
    const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns, Home: -Infinity, End: Infinity };
    if (!(event.key in steps) || event.altKey) return;
    event.preventDefault();
    buttons[clamp(0, buttons.indexOf(event.target) + steps[event.key], buttons.length - 1)].focus();
  });
}

function keepReachable(container) {
  if (container.querySelector("button[tabindex='0']:not([hidden])")) return;
  container.querySelector("button:not([hidden])")?.setAttribute("tabindex", 0);
}

const main = document.querySelector("main");
main.addEventListener("click", (event) => {
  const [color, vertex] = [numberAt(event, "color"), numberAt(event, "vertex")];
  if (color !== null) pick(color);
  if (vertex !== null) pickVertex(vertex === state.vertex ? null : vertex);
});
main.addEventListener("pointerover", (event) => {
  // Among the dimmed edges of the circle, the pointer would preview a new class at every move.
  const inDimmedCircle = event.target.closest("#circle") && (state.picked.length || state.vertex !== null);
  if (event.pointerType !== "touch") hover(inDimmedCircle ? null : numberAt(event, "color"));
});
main.addEventListener("pointerleave", () => hover(null));
main.addEventListener("focusin", (event) => event.target.matches(":focus-visible") && hover(numberAt(event, "color")));
document.addEventListener("keydown", (event) => {
  const color = numberAt(event, "color");
  if (event.key === "Escape") clear();
  if (event.key.toLowerCase() === "h" && color !== null && !event.ctrlKey && !event.metaKey) {
    toggle(color);
    if (event.target.hidden) chips[color].button.focus();
  }
});

for (const button of byId("layouts").children) button.onclick = () => update({ layout: button.dataset.layout });
vertices.forEach((name, vertex) => add(byId("vertex"), "option", { value: vertex }, `Vertex ${name}`));
byId("vertex").onchange = ({ target }) => pickVertex(target.value === "" ? null : Number(target.value));
byId("clear").onclick = clear;
byId("show-all").onclick = () => update({ hidden: new Set() });
byId("hide-all").onclick = () => update({ hidden: new Set(classes.keys()), picked: [], vertex: null });
byId("classes").style.setProperty("--chip", `${60 + 8 * Math.min(16, longest(classes.map(({ name }) => name)))}px`);
makeNavigable(byId("classes"));

if (faults.length) {
  for (const button of faults) {
    button.onclick = () => update({ picked: button.dataset.classes.split(" ").map(Number), vertex: null });
  }
  makeNavigable(byId("faults"));
  faults[0].click();
}

// The size of the names depends on that of the drawing.
let builtWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth === builtWidth) return;
  builtWidth = innerWidth;
  for (const name of ["circle", "matrix"]) {
    byId(name).replaceChildren();
    delete built[name];
  }
  render();
});
addEventListener("pageshow", render); // after Back, a browser may have put old values into the controls
render();
