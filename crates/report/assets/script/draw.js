// Lays a figure out at a given width, as src/figure/svg does for files.

import { fraction } from "./axis.js";
import { page, svg } from "./dom.js";
import { X_AXIS_HEIGHT, drawAxes, drawColourBar, drawGrid, drawLegend, frameAttributes, widestTick } from "./guides.js";
import { FONT_FAMILY, FONT_SIZE, drawLabels } from "./labels.js";
import { drawLayer } from "./marks.js";

const RIGHT_MARGIN = 18;
const COLOUR_BAR_HEIGHT = 56;
let drawings = 0;

/**
 * A plan's axes, widened about their middles to one scale.
 * @param {Axis[]} axes
 * @param {Xy} lengths
 * @returns {Axis[]}
 */
function toOneScale(axes, lengths) {
  const scale = Math.max(...axes.map(({ range }, index) => (range[1] - range[0]) / lengths[index]));
  return axes.map((axis, index) => {
    const [middle, half] = [(axis.range[0] + axis.range[1]) / 2, (lengths[index] * scale) / 2];
    return { ...axis, range: [middle - half, middle + half] };
  });
}

/**
 * @param {Figure} figure
 * @param {number} width
 * @param {Xy} heights The least and greatest height of the frame.
 * @param {Axis[]} axes What is in view.
 */
export function draw(figure, width, [lowest, highest], axes = [figure.x, figure.y]) {
  const hasAxes = figure.shape !== "sketch";
  const left = hasAxes ? Math.ceil(widestTick(axes[1])) + 32 : 1;
  const right = width - (hasAxes ? RIGHT_MARGIN : 1);
  const legend = drawLegend(figure.layers, width < 360 ? 4 : left, width - 4);

  const [across, up] = [figure.x, figure.y].map(({ range }) => range[1] - range[0]);
  const wanted = (right - left) * (figure.shape === "chart" ? 0.68 : up / across);
  const height = Math.round(Math.min(Math.max(wanted, lowest), highest));
  const [x, y] = figure.shape === "chart" ? axes : toOneScale(axes, [right - left, height]);
  const bottom = legend.bottom + height;
  const clip = `clip-${drawings++}`;
  /** @type {Layout} */
  const layout = {
    figure,
    clip,
    frame: [left, legend.bottom, right, bottom],
    x,
    y,
    place: (point) => [left + fraction(x, point[0]) * (right - left), bottom - fraction(y, point[1]) * height],
  };

  // Where a metre is only a few pixels, walls at their full width would fill the rooms.
  const thinning = figure.shape === "plan" ? Math.min(1, Math.max(0.45, height / (y.range[1] - y.range[0]) / 14)) : 1;
  /** @param {Layer} layer */
  const thinned = (layer) => (layer.lines ? { ...layer, style: { ...layer.style, width: layer.style.width * thinning } } : layer);
  const joins = { "stroke-linejoin": "round" };
  /** @type {PlacedMark[]} */
  const marks = [];
  const layers = svg("g", { class: "layers", ...joins }, figure.layers.map((layer) => drawLayer(layout, thinned(layer), marks)));
  const overlay = svg("g", { class: "overlay", ...joins });
  const size = { width, height: bottom + (hasAxes ? X_AXIS_HEIGHT : 4) + (figure.colour_bar ? COLOUR_BAR_HEIGHT : 0) };
  const font = { "font-family": FONT_FAMILY, "font-size": FONT_SIZE, fill: page.theme.ink };
  const viewBox = `0 0 ${size.width} ${size.height}`;
  const element = svg("svg", { ...size, viewBox, ...font, role: "img", "aria-label": figure.title }, [
    svg("rect", { ...size, fill: "#fff" }),
    svg("clipPath", { id: clip }, [svg("rect", frameAttributes(layout.frame))]),
    ...(figure.shape === "chart" ? [drawGrid(layout)] : []),
    layers,
    overlay,
    drawLabels(layout),
    ...(hasAxes ? [drawAxes(layout)] : []),
    legend.element,
    ...(figure.colour_bar ? [drawColourBar(figure.colour_bar, layout.frame)] : []),
  ]);
  return { element, layout, marks, overlay, size };
}
