// How an edge runs between the vertices, and where its label goes.

const MAX_TAGGED_EDGES = 200; // more labels would hide the drawing

const rounded = (value) => Math.round(10 * value) / 10;

// The vertices in a drawing of this radius about the origin, with y downwards.
const placed = (radius) => placement.points.map(([x, y]) => [rounded(radius * x), rounded(-radius * y)]);

// The start, control point and end of the edge's quadratic curve; `Placement` in placement.py explains it.
function curve([start, end], points) {
  const [u, v] = [Math.min(start, end), Math.max(start, end)];
  const [[ux, uy], [vx, vy]] = [points[u], points[v]];
  const pull = placement.isCircle ? placement.pulls[v - u] : 1;
  const bend = placement.bends[`${u},${v}`] ?? 0;
  const control = [(pull * (ux + vx)) / 2 + bend * (vy - uy), (pull * (uy + vy)) / 2 - bend * (vx - ux)];
  return [points[start], control.map(rounded), points[end]];
}

const edgePath = (edges, points) => edges.map((edge) => curve(edge, points)).map(([a, b, c]) => `M${a}Q${b} ${c}`).join("");
const pointAt = ([a, b, c], t) => [0, 1].map((axis) => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * b[axis] + t ** 2 * c[axis]);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function pointsAlong(arc) {
  const steps = Math.ceil((distance(arc[0], arc[1]) + distance(arc[1], arc[2])) / 8);
  return Array.from({ length: steps + 1 }, (_, step) => pointAt(arc, step / steps));
}

// A label's box at the share t of the curve. A long label runs along its edge, and a short one stands upright.
function tagAt(arc, t, color, font) {
  const [[x, y], ahead] = [pointAt(arc, t), pointAt(arc, t + 0.01)];
  const letters = labels.edge[color].length;
  const angle = letters > 3 ? Math.atan((ahead[1] - y) / (ahead[0] - x)) : 0;
  const [cos, sin, halfWidth, halfHeight] = [Math.cos(angle), Math.sin(angle), 0.35 * font * letters, 0.5 * font];
  const covers = ([px, py], margin) =>
    Math.abs((px - x) * cos + (py - y) * sin) < halfWidth + margin && Math.abs((py - y) * cos - (px - x) * sin) < halfHeight + margin;
  const spine = [-1, -0.5, 0, 0.5, 1].map((share) => [x + share * halfWidth * cos, y + share * halfWidth * sin]);
  return { color, x, y, degrees: (180 * angle) / Math.PI, halfWidth, covers, spine };
}

// A label for each lit edge that has room for one: on the edge, and clear of vertices, labels and other classes.
// It keeps clear of its own class's other parts too, or it would look like a vertex that joins them.
// The edges at the vertex `hub` are named towards their far ends, where they are apart, and others near their middles.
function placeTags(lit, points, vertexRadius, font, hub) {
  if (lit.flatMap(({ edges }) => edges).length > MAX_TAGGED_EDGES) return [];
  const arcs = lit.flatMap(({ color, edges }) => edges.map(([u, v]) => ({ color, part: partOf(color, [u]), arc: curve(v === hub ? [v, u] : [u, v], points) })));
  for (const edge of arcs) edge.trace = pointsAlong(edge.arc);
  const best = hub === null ? 0.5 : 0.85;
  const shares = Array.from({ length: 31 }, (_, step) => (step + 1) / 32).sort((a, b) => Math.abs(a - best) - Math.abs(b - best));
  const tags = [];
  for (const { color, part, arc } of arcs) {
    const foreign = arcs.filter((other) => other.color !== color || other.part !== part);
    const shownLength = distance(arc[0], arc[2]) - 2 * vertexRadius;
    const fits = (tag, margin) =>
      shownLength > 3.2 * tag.halfWidth && // or the label would hide its edge
      !points.some((point) => tag.covers(point, vertexRadius)) &&
      !tags.some((other) => other.spine.some((point) => tag.covers(point, 0.6 * font))) &&
      !foreign.some((other) => other.trace.some((point) => tag.covers(point, margin)));
    const places = shares.map((t) => tagAt(arc, t, color, font));
    const roomy = hub === null && places.find((place) => fits(place, 2 * font)); // well away from any crossing
    const tag = roomy || places.find((place) => fits(place, 5));
    if (tag) tags.push(tag);
  }
  return tags;
}
