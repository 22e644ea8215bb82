// The three layouts. Each builds its elements once, and returns the function that shows a focus in them.
// Names enter the page through textContent alone.

function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// Long names tend to differ at their ends, so the middle goes.
function cut(name, length) {
  const letters = [...name];
  return letters.length > length ? [...letters.slice(0, length - 4), "…", ...letters.slice(-3)].join("") : name;
}

const longest = (names) => Math.max(...names.map((name) => name.length));
const clamp = (low, value, high) => Math.max(low, Math.min(value, high));

function stroke(color, width) {
  const { hex, dashes } = classes[color];
  const pattern = dashes.map((length) => length * width).join(" ") || "none";
  return { fill: "none", stroke: hex, "stroke-width": width, "stroke-dasharray": pattern };
}

function onCircle(radius) {
  return vertices.map((_, vertex) => {
    const angle = (2 * Math.PI * vertex) / n;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((value) => Math.round(10 * value) / 10);
  });
}

const edgePath = (edges, points) => edges.map(([u, v]) => `M${points[u]}L${points[v]}`).join("");
const dotPath = (points, r) => points.map(([x, y]) => `M${x - r},${y}a${r},${r} 0 1 0 0,-0.1z`).join("");

// A base with every class, and above it the lit classes and the vertices.
function layers(container, viewBox, label) {
  const frame = { viewBox, preserveAspectRatio: "xMidYMin" };
  const base = add(container, "svg", { class: "base", ...frame, role: "img", "aria-label": label });
  const top = add(container, "svg", { class: "top", ...frame, "aria-hidden": true });
  const groups = classes.map((_, color) => add(base, "g", { "data-color": color }));
  const overlay = add(top, "g", { class: "overlay" });
  function show({ lit, marked, star }) {
    const held = new Set(star ? [] : lit.flatMap((color) => classes[color].held));
    container.classList.toggle("focused", lit.length > 0);
    groups.forEach((group, color) => group.classList.toggle("off", state.hidden.has(color)));
    for (const element of top.querySelectorAll(".vertex")) {
      element.classList.toggle("held", held.has(Number(element.dataset.vertex)));
      element.classList.toggle("marked", marked.includes(Number(element.dataset.vertex)));
    }
    overlay.replaceChildren();
  }
  return { base, top, groups, overlay, show };
}

const litEdges = (color, star) => classes[color].edges.filter((edge) => !star || edge.includes(state.vertex));

function circleLayout(container) {
  const inside = longest(vertices) <= 3;
  const radius = inside ? (n <= 20 ? 462 : 470) : 380;
  const points = onCircle(radius);
  const size = Math.min(inside ? (n <= 20 ? 32 : 25) : 12, (2.8 * radius) / n);
  const { base, top, groups, overlay, show } = layers(container, "-500 -500 1000 1000", "The edges, on a circle");
  groups.forEach((group, color) => {
    add(group, "path", { d: edgePath(classes[color].edges, points), ...stroke(color, clamp(0.4, 64 / n - 0.5, 6)) });
  });
  points.forEach(([x, y], vertex) => {
    const group = add(top, "g", { class: "vertex", "data-vertex": vertex });
    add(group, "circle", { cx: x, cy: y, r: size });
    add(group, "title", {}, vertices[vertex]);
    const turn = (360 * vertex) / n + (x < 0 ? 90 : -90);
    const outside = { transform: `translate(${1.05 * x} ${1.05 * y}) rotate(${turn})`, style: `text-anchor:${x < 0 ? "end" : "start"}` };
    const place = inside ? { class: "inside", x, y, "font-size": size * (longest(vertices) > 2 ? 0.85 : 1) } : { ...outside, "font-size": 17 };
    add(group, "text", place, cut(vertices[vertex], 10));
  });
  return (shown) => {
    show(shown);
    base.classList.toggle("crowded", n > 20 && classes.length - state.hidden.size > 40);
    const font = shown.star && n > 30 ? 16 : n > 20 ? 23 : 29;
    const tags = [];
    for (const color of shown.lit) {
      const [edges, name] = [litEdges(color, shown.star), cut(classes[color].name, 12)];
      add(overlay, "path", { d: edgePath(edges, points), ...stroke(color, shown.star && n > 30 ? 3.5 : 6.5) });
      for (const [u, v] of edges) {
        // The edges at one vertex are named at their far ends, where they are apart.
        const far = points[u === state.vertex ? v : u];
        const [x, y] = [0, 1].map((axis) => (shown.star ? 0.9 * far[axis] : (points[u][axis] + points[v][axis]) / 2));
        const overlaps = (tag) => Math.abs(tag.x - x) < 0.7 * font * name.length && Math.abs(tag.y - y) < font;
        if (!tags.some(overlaps)) tags.push({ x, y, name });
      }
    }
    for (const { x, y, name } of tags) add(overlay, "text", { class: "tag", x, y, "font-size": font }, name);
  };
}

function matrixLayout(container) {
  const cell = 1000 / n;
  const font = Math.min(24, 0.62 * cell);
  const margin = font * (1 + 0.62 * Math.min(10, longest(vertices)));
  const viewBox = `${-margin} ${-margin} ${1004 + margin} ${1004 + margin}`;
  const { top, groups, overlay, show } = layers(container, viewBox, "The colour of each edge, as a matrix");
  const letters = Math.min(8, longest(classes.map(({ name }) => name)));
  const entryFont = Math.min(26, 0.5 * cell, (1.45 * cell) / letters);
  const box = ([row, column]) => `M${(column + 0.03) * cell},${(row + 0.03) * cell}h${0.94 * cell}v${0.94 * cell}h${-0.94 * cell}z`;
  function drawCells(parent, color, edges, labeled) {
    const cells = edges.flatMap((edge) => [edge, [edge[1], edge[0]]]);
    add(parent, "path", { d: cells.map(box).join(""), fill: classes[color].hex, "fill-opacity": labeled ? 0.55 : 1 });
    for (const [row, column] of labeled ? cells : []) {
      add(parent, "text", { x: (column + 0.5) * cell, y: (row + 0.5) * cell, "font-size": entryFont }, cut(classes[color].name, 8));
    }
    return cells;
  }
  groups.forEach((group, color) => drawCells(group, color, classes[color].edges, n <= 36));
  vertices.forEach((name, vertex) => {
    const group = add(top, "g", { class: "vertex", "data-vertex": vertex, "font-size": font });
    const middle = (vertex + 0.5) * cell;
    const above = name.length > 2 ? { transform: `translate(${middle} -6) rotate(-90)`, style: "text-anchor:start" } : { x: middle, y: -0.8 * font };
    add(group, "text", { x: -6, y: middle, style: "text-anchor:end" }, cut(name, 10));
    add(group, "text", above, cut(name, 10));
    add(group, "circle", { cx: middle, cy: middle, r: Math.min(14, 0.36 * cell), style: "stroke-width:2" });
  });
  return (shown) => {
    show(shown);
    shown.lit.forEach((color, index) => {
      const cells = drawCells(overlay, color, litEdges(color, shown.star), n <= 36);
      // The second of two classes is framed, in case their hues are alike.
      if (index === 1 && !shown.star) add(overlay, "path", { d: cells.map(box).join(""), fill: "none", stroke: "#1c2330", "stroke-width": 3 });
    });
  };
}

function panelsLayout(container) {
  const labeled = longest(vertices) <= 3;
  const points = onCircle(labeled ? 370 : 460);
  const labelPoints = onCircle(450);
  const everyVertex = dotPath(points, n > 30 ? 7 : 11);
  const panels = classes.map(({ name, edges, held, parts }, color) => {
    const panel = add(container, "button", { class: parts.length > 1 ? "panel split" : "panel", "data-color": color });
    const svg = add(panel, "svg", { viewBox: "-510 -510 1020 1020", "aria-hidden": true });
    add(svg, "path", { d: everyVertex, fill: "#b4bccb" });
    add(svg, "path", { d: edgePath(edges, points), ...stroke(color, 20), "stroke-dasharray": "none" });
    add(svg, "path", { d: dotPath(held.map((vertex) => points[vertex]), 22), fill: "#1c2330" });
    let last = -n;
    for (const vertex of labeled ? held : []) {
      if (vertex - last < n / 26) continue; // it would overlap its neighbour
      add(svg, "text", { x: labelPoints[vertex][0], y: labelPoints[vertex][1], "font-size": 78 }, vertices[vertex]);
      last = vertex;
    }
    add(panel, "span", {}, `${name} · ${count(edges.length, "edge")}`);
    return { panel, marks: add(svg, "path", { class: "marks" }) };
  });
  makeNavigable(container);
  return ({ lit, marked }) => {
    panels.forEach(({ panel, marks }, color) => {
      panel.hidden = state.hidden.has(color) && !state.picked.includes(color);
      panel.setAttribute("aria-pressed", state.picked.includes(color));
      showMembership(panel, color, lit);
      const path = lit.includes(color) ? dotPath(marked.filter((v) => classes[color].held.includes(v)).map((v) => points[v]), 36) : "";
      if (path !== marks.getAttribute("d")) marks.setAttribute("d", path);
    });
    keepReachable(container);
  };
}

function showMembership(element, color, lit) {
  element.classList.toggle("lit", lit.includes(color));
  element.classList.toggle("picked", state.picked.includes(color));
}
