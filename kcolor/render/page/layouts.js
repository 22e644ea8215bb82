// The three layouts. Each builds its elements once, and returns the function that shows a focus in them.
// Names enter the page through textContent alone.

function add(parent, tag, attributes = {}, text = "") {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const longest = (names) => Math.max(...names.map((name) => name.length));
const clamp = (low, value, high) => Math.max(low, Math.min(value, high));

// A class's line. One in a colour that the page's ground would swallow lies on an outline, which the theme shows.
function addLine(parent, color, d, width, dashes = classes[color].dashes) {
  const { hex, outline } = classes[color];
  const pattern = dashes.map((length) => length * width).join(" ") || "none";
  if (outline) add(parent, "path", { d, class: `outline ${outline}`, "stroke-width": 1.8 * width, "stroke-dasharray": pattern });
  add(parent, "path", { d, fill: "none", stroke: hex, "stroke-width": width, "stroke-dasharray": pattern });
}

function onCircle(radius) {
  return vertices.map((_, vertex) => {
    const angle = (2 * Math.PI * vertex) / n;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((value) => Math.round(10 * value) / 10);
  });
}

const dotPath = (points, r) => points.map(([x, y]) => `M${x - r},${y}a${r},${r} 0 1 0 0,-0.1z`).join("");

// From the bottom: unseen targets for the pointer, a base with every class, and the lit classes and the vertices.
function layers(container, viewBox, label) {
  const frame = { viewBox, preserveAspectRatio: "xMidYMin" };
  const targets = add(container, "svg", { class: "targets", ...frame, "aria-hidden": true });
  const base = add(container, "svg", { class: "base", ...frame, role: "img", "aria-label": label });
  const top = add(container, "svg", { class: "top", ...frame, "aria-hidden": true });
  const groups = classes.map((_, color) => add(base, "g", { "data-color": color }));
  const overlay = add(top, "g", { class: "overlay" });
  function show({ lit, marked, star }) {
    const held = new Set(star ? [] : lit.flatMap((color) => classes[color].held));
    container.classList.toggle("focused", lit.length > 0);
    for (const element of [...groups, ...targets.children]) {
      element.classList.toggle("off", state.hidden.has(Number(element.dataset.color)));
    }
    for (const element of top.querySelectorAll(".vertex")) {
      element.classList.toggle("held", held.has(Number(element.dataset.vertex)));
      element.classList.toggle("marked", marked.includes(Number(element.dataset.vertex)));
    }
    overlay.replaceChildren();
  }
  return { targets, base, top, groups, overlay, show };
}

const litEdges = (color, star) => classes[color].edges.filter((edge) => !star || edge.includes(state.vertex));

function circleLayout(container) {
  const inside = longest(vertices) <= 3;
  const radius = inside ? (n <= 20 ? 462 : 470) : 380;
  const points = onCircle(radius);
  const size = Math.min(inside ? (n <= 20 ? 32 : 25) : 12, (2.8 * radius) / n);
  const { targets, base, top, groups, overlay, show } = layers(container, "-500 -500 1000 1000", "The edges, on a circle");
  groups.forEach((group, color) => {
    const d = edgePath(classes[color].edges, points);
    addLine(group, color, d, clamp(0.4, 64 / n - 0.5, 6));
    add(targets, "path", { d, "data-color": color, "stroke-width": clamp(3, 180 / n, 20) });
  });
  points.forEach(([x, y], vertex) => {
    const group = add(top, "g", { class: "vertex", "data-vertex": vertex });
    add(group, "circle", { cx: x, cy: y, r: size });
    add(group, "title", {}, vertices[vertex]);
    const turn = (360 * vertex) / n + (x < 0 ? 90 : -90);
    const outside = { transform: `translate(${1.05 * x} ${1.05 * y}) rotate(${turn})`, style: `text-anchor:${x < 0 ? "end" : "start"}` };
    const place = inside ? { class: "inside", x, y, "font-size": size * (longest(vertices) > 2 ? 0.85 : 1) } : { ...outside, "font-size": 17 };
    add(group, "text", place, labels.vertex[vertex]);
  });
  return (shown) => {
    show(shown);
    base.classList.toggle("crowded", n > 20 && classes.length - state.hidden.size > 40);
    const font = shown.star && n > 30 ? 16 : n > 20 ? 23 : 29;
    const width = shown.star && n > 30 ? 3.5 : n > 64 ? 4 : 6.5;
    const lit = shown.lit.map((color) => ({ color, edges: litEdges(color, shown.star) }));
    for (const { color, edges } of lit) {
      const [group, d] = [add(overlay, "g", { "data-class": color }), edgePath(edges, points)];
      addLine(group, color, d, width);
      addLine(group, color, d, 0.35 * width, []); // joins the dashes, so that no gap looks like a split
    }
    for (const { color, x, y, degrees } of placeTags(lit, points, size, font, shown.star ? state.vertex : null)) {
      const transform = `translate(${x} ${y}) rotate(${degrees})`;
      add(overlay, "text", { class: "tag", transform, "font-size": font }, labels.edge[color]);
    }
  };
}

function matrixLayout(container) {
  const cell = 1000 / n;
  const font = Math.min(24, 0.62 * cell);
  const margin = font * (1 + 0.62 * Math.min(10, longest(vertices)));
  const viewBox = `${-margin} ${-margin} ${1004 + margin} ${1004 + margin}`;
  const { top, groups, overlay, show } = layers(container, viewBox, "The colour of each edge, as a matrix");
  const letters = longest(labels.cell);
  const entryFont = Math.min(26, 0.5 * cell, (1.45 * cell) / letters);
  const box = ([row, column]) => `M${(column + 0.03) * cell},${(row + 0.03) * cell}h${0.94 * cell}v${0.94 * cell}h${-0.94 * cell}z`;
  function drawCells(parent, color, edges, labeled) {
    const cells = edges.flatMap((edge) => [edge, [edge[1], edge[0]]]);
    const [d, { hex, outline }] = [cells.map(box).join(""), classes[color]];
    add(parent, "path", { d, fill: hex, class: labeled ? "tinted" : "" });
    if (outline) add(parent, "path", { d, class: `outline ${outline}`, "stroke-width": 1.5 });
    for (const [row, column] of labeled ? cells : []) {
      add(parent, "text", { x: (column + 0.5) * cell, y: (row + 0.5) * cell, "font-size": entryFont }, labels.cell[color]);
    }
    return cells;
  }
  groups.forEach((group, color) => drawCells(group, color, classes[color].edges, n <= 36));
  labels.vertex.forEach((name, vertex) => {
    const group = add(top, "g", { class: "vertex", "data-vertex": vertex, "font-size": font });
    const middle = (vertex + 0.5) * cell;
    const above = name.length > 2 ? { transform: `translate(${middle} -6) rotate(-90)`, style: "text-anchor:start" } : { x: middle, y: -0.8 * font };
    add(group, "text", { x: -6, y: middle, style: "text-anchor:end" }, name);
    add(group, "text", above, name);
    add(group, "circle", { cx: middle, cy: middle, r: Math.min(14, 0.36 * cell), style: "stroke-width:2" });
  });
  return (shown) => {
    show(shown);
    shown.lit.forEach((color, index) => {
      const cells = drawCells(overlay, color, litEdges(color, shown.star), n <= 36);
      // The second of two classes is framed, in case their hues are alike.
      if (index === 1 && !shown.star) add(overlay, "path", { d: cells.map(box).join(""), class: "frame" });
    });
  };
}

function panelsLayout(container) {
  const labeled = longest(vertices) <= 3;
  const points = onCircle(labeled ? 370 : 460);
  const labelPoints = onCircle(450);
  const dot = Math.min(22, 850 / n);
  const everyVertex = dotPath(points, dot / 2);
  const panels = classes.map(({ edges, held, split, clashes }, color) => {
    const panel = add(container, "button", { class: split || clashes.length ? "panel split" : "panel", "data-color": color });
    const svg = add(panel, "svg", { viewBox: "-510 -510 1020 1020", "aria-hidden": true });
    add(svg, "path", { d: everyVertex, class: "faint" });
    addLine(svg, color, edgePath(edges, points), 0.9 * dot, []);
    add(svg, "path", { d: dotPath(held.map((vertex) => points[vertex]), dot), class: "dots" });
    let last = -n;
    for (const vertex of labeled ? held : []) {
      if (vertex - last < n / 26) continue; // it would overlap its neighbour
      add(svg, "text", { x: labelPoints[vertex][0], y: labelPoints[vertex][1], "font-size": 78 }, vertices[vertex]);
      last = vertex;
    }
    add(panel, "span", {}, `${labels.button[color]} · ${count(edges.length, "edge").replace(" ", "\u00a0")}`);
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
