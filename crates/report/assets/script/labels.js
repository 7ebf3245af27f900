// Text in figures, and free places for it.

import { svg } from "./dom.js";

export const FONT_SIZE = 12;
export const FONT_FAMILY = "Helvetica, Arial, sans-serif";
const MAX_CHARACTERS = 30;
/** How far a marker reaches, in its radii, and the space from there to its name. */
const RIM = 1.3;
const GAP = 4;
/** Where a label is tried, in this order. */
const SIDES = [[0, -1], [1, 0], [0, 1], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `${FONT_SIZE}px ${FONT_FAMILY}`;

/** @param {string} content */
export function textWidth(content) {
  return ruler?.measureText(content).width ?? 0.6 * FONT_SIZE * content.length;
}

/** @param {string} name */
export function abridged(name) {
  const characters = [...name];
  return characters.length <= MAX_CHARACTERS ? name : `${characters.slice(0, MAX_CHARACTERS - 1).join("")}…`;
}

/**
 * Text whose anchor is at x and whose middle height is at y.
 * @param {Xy} at
 * @param {"start" | "middle" | "end"} anchor
 * @param {string} content
 */
export function text([x, y], anchor, content) {
  return svg("text", { x: x.toFixed(1), y: (y + 0.35 * FONT_SIZE).toFixed(1), "text-anchor": anchor }, [content]);
}

/**
 * Names the marks that ask for it, those in front first, while there is room. Where it can, a name keeps as far from
 * other marks as from its own, or it would pass for theirs.
 * @param {PlacedMark[]} marks
 * @param {Rectangle} frame
 */
export function drawLabels(marks, frame) {
  const group = svg("g", { stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" });
  /** @type {number[][]} */
  const names = [];
  /** @param {number} clearance */
  const freeBy = (clearance) => {
    const around = marks.map(({ at: [x, y], radius }) => {
      const reach = RIM * radius + clearance;
      return [x - reach, y - reach, x + reach, y + reach];
    });
    return (/** @type {number[]} */ a) =>
      a[0] >= frame[0] && a[1] >= frame[1] && a[2] <= frame[2] && a[3] <= frame[3] &&
      [around, names].every((taken) => !taken.some((b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]));
  };
  const [isRoomy, isFree] = [0.99 * GAP, 0].map(freeBy);

  for (const { mark, at, radius } of marks.filter((placed) => placed.mark.labelled).toReversed()) {
    const name = abridged(mark.name ?? "");
    const half = [textWidth(name) / 2, FONT_SIZE / 2 + 1];
    const places = SIDES.map((side) => {
      const [x, y] = [0, 1].map((axis) => at[axis] + side[axis] * (RIM * radius + GAP + half[axis]));
      return [x - half[0], y - half[1], x + half[0], y + half[1]];
    });
    const place = places.find(isRoomy) ?? places.find(isFree);
    if (!place) continue;
    names.push(place);
    group.append(text([place[0] + half[0], place[1] + half[1]], "middle", name));
  }
  return group;
}
