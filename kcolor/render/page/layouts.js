// The three layouts. Each builds its elements once, and returns the function that shows a focus in them.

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
  const least = leastFontIn(container.parentElement);
  const plan = vertexPlan(least);
  const points = placed(plan.radius);
  const label = placement.isCircle ? "The edges, on a circle" : "The edges";
  const { targets, base, top, groups, overlay, show } = layers(container, "-500 -500 1000 1000", label);
  const { crowding } = placement;
  groups.forEach((group, color) => {
    const d = edgePath(classes[color].edges, points);
    addLine(group, color, d, clamp(0.4, 64 / crowding - 0.5, 6) * Math.min(1, plan.radius / 400));
    add(targets, "path", { d, "data-color": color, "stroke-width": clamp(3, 180 / crowding, 20) });
  });
  addVertices(top, points, plan);
  keepLegible(container, plan.font);
  return (shown) => {
    show(shown);
    base.classList.toggle("crowded", crowding > 20 && classes.length - state.hidden.size > 40);
    const isLargeStar = shown.star && crowding > 30;
    const font = Math.max(Math.min(least, 1.2 * plan.font), isLargeStar ? 16 : n > 20 ? 23 : 29);
    const width = isLargeStar ? 3.5 : n > 64 ? 4 : 6.5;
    const lit = shown.lit.map((color) => ({ color, edges: litEdges(color, shown.star) }));
    // A chosen edge lies above the dimmed ones for the pointer too. Its margin lies below the other chosen edges.
    const isChosen = state.picked.length > 0 || state.vertex !== null;
    const addTargets = (targetWidth) => {
      for (const { color, edges } of isChosen ? lit : []) {
        add(overlay, "path", { d: edgePath(edges, points), class: "target", "data-color": color, "stroke-width": targetWidth });
      }
    };
    if (shown.cycle.length) add(overlay, "path", { d: edgePath(cycleEdges(shown.cycle), points), class: "cycle", "stroke-width": 3.5 * width });
    const isHardToSee = !shown.star && plan.size < 12;
    if (isHardToSee && shown.marked.length) add(overlay, "path", { d: dotPath(shown.marked.map((vertex) => points[vertex]), 28), class: "halo" });
    addTargets(4 * width);
    for (const { color, edges } of lit) {
      const group = add(overlay, "g", { "data-class": color });
      const addWhole = (d) => {
        addLine(group, color, d, width);
        addLine(group, color, d, 0.35 * width, []); // joins the dashes, so that no gap looks like a split
      };
      if (shown.star) addWhole(edgePath(edges, points));
      else addParts(group, color, edges, points, width, addWhole);
    }
    addTargets(width);
    for (const { color, x, y, degrees } of placeTags(lit, points, plan.size, font, shown.star ? state.vertex : null)) {
      const transform = `translate(${x} ${y}) rotate(${degrees})`;
      const pointer = isChosen ? { "data-color": color } : {};
      add(overlay, "text", { class: "tag", transform, "font-size": font, ...pointer }, labels.edge[color]);
    }
  };
}

function matrixLayout(container) {
  const cell = 1000 / n;
  const least = leastFontIn(container.parentElement);
  const font = Math.min(Math.max(24, 1.2 * least), 0.62 * cell);
  const margin = font * (1 + 0.62 * Math.min(10, longest(vertices)));
  const viewBox = `${-margin} ${-margin} ${1004 + margin} ${1004 + margin}`;
  const { top, groups, overlay, show } = layers(container, viewBox, "The colour of each edge, as a matrix");
  const letters = longest(labels.cell);
  const entryFont = Math.min(Math.max(26, 1.2 * least), 0.5 * cell, (1.45 * cell) / letters);
  keepLegible(container, n <= 36 ? Math.min(font, entryFont) : font, 1004 + margin);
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
  labels.row.forEach((name, vertex) => {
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

// Dots alone would not show the shape of a host that is spread out.
const hostPath = (points) => (placement.isCircle ? "" : edgePath(classes.flatMap(({ edges }) => edges), points));

// One larger panel that names the vertices, for panels that have no room to.
function addKey(container) {
  const key = add(container, "figure", { class: "key" });
  add(key, "figcaption", { class: "note" }, "The vertices, as they stand in each panel");
  const svg = add(key, "svg", { viewBox: "-500 -500 1000 1000", role: "img", "aria-label": "Where each vertex stands" });
  const plan = vertexPlan(leastFontIn(svg));
  keepLegible(key, plan.font);
  add(svg, "path", { d: hostPath(placed(plan.radius)), class: "host" });
  addVertices(svg, placed(plan.radius), plan);
}

const PANEL_FONT = 86;

// The names of a class's vertices around its panel, each at the end of a tick. Where two would collide, the vertex
// with more of the class's edges keeps its name.
function addPanelNames(svg, { edges, held }, radius) {
  const degree = (vertex) => edges.filter((edge) => edge.includes(vertex)).length;
  const [named, halfHeight] = [[], 0.45 * PANEL_FONT];
  for (const vertex of [...held].sort((u, v) => degree(v) - degree(u))) {
    const [across, up] = placement.points[vertex];
    const at = (distance) => [across * distance, -up * distance];
    const halfWidth = 0.32 * PANEL_FONT * vertices[vertex].length;
    const [x, y] = at(radius + 62 + Math.min(halfWidth / Math.abs(across), halfHeight / Math.abs(up)));
    if (named.some((other) => Math.abs(other.x - x) < other.halfWidth + halfWidth + 40 && Math.abs(other.y - y) < 2.3 * halfHeight)) continue;
    named.push({ x, y, halfWidth });
    add(svg, "path", { d: `M${at(radius)}L${at(radius + 52)}`, class: "tick" });
    add(svg, "text", { x, y, "font-size": PANEL_FONT }, vertices[vertex]);
  }
}

function panelsLayout(container) {
  const labeled = placement.isCircle && longest(vertices) <= 3;
  const radius = labeled ? 450 - 0.64 * PANEL_FONT * Math.max(1.4, longest(vertices)) : 460;
  const points = placed(radius);
  const dot = placement.isCircle ? Math.min(22, 850 / n) : 18;
  const everyVertex = dotPath(points, dot / 2);
  const everyEdge = hostPath(points);
  if (!labeled || n > 16) addKey(container);
  const panels = classes.map(({ edges, held }, color) => {
    const panel = add(container, "button", { class: isFaulty(classes[color]) ? "panel faulty" : "panel", "data-color": color });
    const svg = add(panel, "svg", { viewBox: "-510 -510 1020 1020", "aria-hidden": true });
    if (everyEdge) add(svg, "path", { d: everyEdge, class: "host" });
    add(svg, "path", { d: everyVertex, class: "faint" });
    addParts(svg, color, edges, points, 0.9 * dot, (d) => addLine(svg, color, d, 0.9 * dot, []));
    add(svg, "path", { d: dotPath(held.map((vertex) => points[vertex]), dot), class: "dots" });
    if (labeled) addPanelNames(svg, classes[color], radius);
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
