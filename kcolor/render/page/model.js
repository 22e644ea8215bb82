// The colouring, what the user has chosen, and what follows from the two.

const { vertices, classes, layout, placement, partDashes, labels } = JSON.parse(document.getElementById("data").textContent);
const n = vertices.length;
for (const colorClass of classes) colorClass.held = colorClass.parts.flat().sort((u, v) => u - v);

const state = { layout, picked: [], vertex: null, hovered: null, hidden: new Set() };

const partOf = (color, [end]) => classes[color].parts.findIndex((part) => part.includes(end));
const colorsAt = (vertex) => [...classes.keys()].filter((color) => classes[color].held.includes(vertex));
const sharedVertices = (first, second) => classes[first].held.filter((v) => classes[second].held.includes(v));

// Pointing at a class previews a pick, so that one picked class can be compared with many.
function comparedClasses() {
  const { picked, hovered } = state;
  return hovered === null || picked.includes(hovered) || picked.length === 2 ? picked : [...picked, hovered];
}

// The classes to bring forward, and the vertices to mark.
function currentFocus() {
  const lit = comparedClasses();
  if (state.vertex !== null) {
    return { lit: lit.length ? lit : colorsAt(state.vertex), marked: [state.vertex], star: !lit.length };
  }
  return { lit, marked: lit.length === 2 ? sharedVertices(...lit) : (classes[lit[0]]?.clashes ?? []), star: false };
}

const count = (number, one, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;
const vertexList = (list) => list.map((vertex) => vertices[vertex]).join(", ");

function describe({ lit, marked, star }) {
  const names = lit.map((color) => classes[color].name);
  if (star) return `Vertex ${vertices[state.vertex]} has ${count(lit.length, "colour")}: ${names.join(", ")}.`;
  if (lit.length === 2) {
    const where = marked.length ? `meet at ${marked.length === 1 ? "vertex" : "vertices"} ${vertexList(marked)}` : "never meet";
    return `Classes ${names[0]} and ${names[1]} ${where}.`;
  }
  if (lit.length === 1) {
    const { edges, parts, held, split, clashes } = classes[lit[0]];
    if (clashes.length) return `Class ${names[0]} has edges that touch, at ${vertexList(clashes)}.`;
    if (split) {
      const listed = parts.map((part) => "{" + vertexList(part) + "}").join(", ");
      return `Class ${names[0]} is split into ${parts.length} parts: ${listed}.`;
    }
    const whole = edges.length === held.length - 1 ? "a tree" : "connected, with a cycle,";
    const shape = parts.length === 1 ? whole : parts.length === edges.length ? "a matching" : `in ${parts.length} parts,`;
    return `Class ${names[0]} is ${shape} with ${count(edges.length, "edge")} on the vertices ${vertexList(held)}.`;
  }
  const hidden = state.hidden.size ? ` ${count(state.hidden.size, "class is", "classes are")} hidden.` : "";
  return `Click a class to isolate it, and a second to see where they meet. Its box hides or shows it.${hidden}`;
}
