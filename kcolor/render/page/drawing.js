// The pieces of a drawing: elements, lines and named vertices. Names enter the page through textContent alone.

const LEAST_FONT = 10.5; // pixels

function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const longest = (names) => Math.max(...names.map((name) => name.length));
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "100px system-ui, sans-serif" });
const emsOf = (text) => ruler.measureText(text).width / 100;
const clamp = (low, value, high) => Math.max(low, Math.min(value, high));

// A class's line. One in a colour that the page's ground would swallow lies on an outline, which the theme shows.
function addLine(parent, color, d, width, dashes = classes[color].dashes) {
  const { hex, outline } = classes[color];
  const pattern = dashes.map((length) => length * width).join(" ") || "none";
  if (outline) add(parent, "path", { d, class: `outline ${outline}`, "stroke-width": 1.8 * width, "stroke-dasharray": pattern });
  add(parent, "path", { d, fill: "none", stroke: hex, "stroke-width": width, "stroke-dasharray": pattern });
}

// The lines of a class. The parts of a split one differ in their dashes, and pass over each other without touching.
function addParts(parent, color, edges, points, width, addWhole) {
  if (!classes[color].split) return addWhole(edgePath(edges, points));
  classes[color].parts.forEach((_, part) => {
    const d = edgePath(edges.filter((edge) => partOf(color, edge) === part), points);
    const group = add(parent, "g", { "data-part": part });
    add(group, "path", { d, class: "casing", "stroke-width": 3.5 * width });
    addLine(group, color, d, width, partDashes[part % partDashes.length]);
  });
}

const dotPath = (points, r) => points.map(([x, y]) => `M${x - r},${y}a${r},${r} 0 1 0 0,-0.1z`).join("");

// The radius of the drawing, the size of a vertex, and the font and place of its name, in a square of 1000 units.
// `least` is the smallest font that can be read. A name stands within its vertex if it fits there.
function vertexPlan(least) {
  const letters = longest(labels.vertex);
  const fontIn = (size) => size * (letters > 2 ? 0.85 : 1.15);
  if (!placement.isCircle) {
    const size = Math.min(Math.max(28, least / fontIn(1)), 0.36 * 460 * placement.spacing);
    if (letters <= 3) return { radius: 460, size, font: fontIn(size), names: "inside" };
    const share = Math.min(placement.nameFont, Math.max(20, least) / 440); // of the radius
    const reach = Math.max(1.12, ...labels.vertex.map((name, vertex) => Math.abs(placement.points[vertex][0]) + (share * emsOf(name)) / 2));
    const font = (share * 495) / reach;
    return { radius: 495 / reach, size: 0.5 * font, font, names: "below" };
  }
  const radius = n <= 20 ? 462 : 470;
  const size = Math.min(Math.max(n <= 20 ? 32 : 25, Math.min(36, least / fontIn(1))), (2.8 * radius) / n);
  const hasShortEdges = placement.crowding < n / 2; // which vertices side by side would hide
  if (letters <= 3 && fontIn(size) >= least && !hasShortEdges) return { radius, size, font: fontIn(size), names: "inside" };
  // The names stand around the ring, side by side, and leave it at least 208 units.
  const ems = Math.max(...labels.vertex.map(emsOf));
  const font = Math.min(Math.max(17, least), 2870 / (n + 6 * ems), 270 / ems);
  const ring = 478 - font * ems;
  return { radius: ring, size: Math.min(12, (2 * ring) / n), font, names: "outside" };
}

function addVertices(parent, points, { size, font, names }) {
  points.forEach(([x, y], vertex) => {
    const group = add(parent, "g", { class: "vertex", "data-vertex": vertex });
    add(group, "circle", { cx: x, cy: y, r: size });
    add(group, "title", {}, vertices[vertex]);
    const outwards = 1 + (size + 6) / Math.hypot(x, y);
    const turn = (360 * vertex) / n + (x < 0 ? 90 : -90);
    const places = {
      inside: { x, y },
      below: { x, y: y + 1.15 * font },
      outside: { transform: `translate(${outwards * x} ${outwards * y}) rotate(${turn})`, style: `text-anchor:${x < 0 ? "end" : "start"}` },
    };
    add(group, "text", { class: names, "font-size": font, ...places[names] }, labels.vertex[vertex]);
  });
}

// The font, in a drawing of 1000 units, that is LEAST_FONT on the screen.
const leastFontIn = (element) => (1000 * LEAST_FONT) / Math.max(200, Math.min(element.clientWidth, element.clientHeight));

// On a phone, a drawing whose names cannot be larger than `font` grows beyond the screen, and scrolls.
function keepLegible(container, font, units = 1000) {
  container.style.setProperty("--least-side", `${Math.floor((0.9 * LEAST_FONT * units) / font)}px`);
}
