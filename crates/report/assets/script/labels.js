// Text in figures.

import { svg } from "./dom.js";

export const FONT_SIZE = 12;
export const FONT_FAMILY = "Helvetica, Arial, sans-serif";
const MAX_CHARACTERS = 30;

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
 * Names the marks that are in view, where src/figure/labels.rs puts them at this scale.
 * @param {Layout} layout
 */
export function drawLabels({ figure, frame: [left, top, right, bottom], x, clip, place }) {
  const outline = { stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" };
  const group = svg("g", { class: "labels", "clip-path": `url(#${clip})`, ...outline });
  const scale = (right - left) / (x.range[1] - x.range[0]);
  for (const label of figure.labels ?? []) {
    const at = place(label.at);
    const beside = label.places.findLast(([from]) => from <= scale)?.[1];
    if (!beside || at[0] < left || at[0] > right || at[1] < top || at[1] > bottom) continue;
    group.append(text([at[0] + beside[0][0], at[1] + beside[0][1]], beside[1], label.text));
  }
  return group;
}
