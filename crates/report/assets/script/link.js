// The section that shows one link.

import { all, byId, html, page, prose, svg } from "./dom.js";
import { drawLayer, drawLines, drawMarker } from "./marks.js";
import { followPointer } from "./pointer.js";
import { Camera, fromAbove, planWithPaths } from "./space.js";
import { buildTable } from "./tables.js";
import { View } from "./view.js";

/** The readout names so many of the paths that share a tap. */
const NAMED_PATHS = 3;
const TAP_COLUMNS = [
  { title: "Tap", unit: "", is_text: true },
  { title: "Delay", unit: "ns", is_text: false },
  { title: "Level", unit: "dB", is_text: false },
  { title: "Strongest path", unit: "", is_text: true },
];

/**
 * A ring round a mark.
 * @param {PlacedMark} placed
 */
export function drawRing({ at, radius }) {
  const ring = drawMarker(at, { colour: page.theme.ink, width: 1.5, marker: ["circle", radius * 1.3 + 3] });
  ring.classList.add("ring");
  return ring;
}

export class LinkPanel {
  /** @type {Link | undefined} */
  #link;
  /** The index of the tap that is lit. @type {number | null} */
  #lit = null;
  #charts = new Map(["delay_profile", "response", "correlation"].map((id) => [id, new View(byId(`link-${id}`))]));
  #plan = new View(byId("link-plan"));
  #space = new View(byId("link-space"));
  #camera = new Camera(this.#space);

  constructor() {
    for (const view of this.#charts.values()) {
      view.decorate = (_, marks) => marks.filter(({ mark }) => mark.tap === this.#lit).map(drawRing);
      followPointer(view, { point: ({ tap }) => tap !== undefined && this.#light(tap) });
    }
    followPointer(this.#plan, {});
    this.#plan.height = 340;
    this.#plan.decorate = (layout) => [...this.#drawLocus(layout), ...this.#drawLitPaths(layout, fromAbove)];
    this.#space.height = 330;
    this.#space.decorate = (layout) => this.#drawLitPaths(layout, this.#camera.project);
  }

  /** @param {number} index */
  show(index) {
    /** @type {Link} */
    const link = JSON.parse(byId(`link-data-${index}`).textContent ?? "");
    [this.#link, this.#lit] = [link, null];
    byId("link-summary").replaceChildren(...prose(link.summary));
    byId("link-warnings").replaceChildren(...link.warnings.map((warning) => html("li", {}, prose(warning))));
    byId("link-table").replaceChildren(buildTable(link.table));
    this.#listTaps(link.taps);

    byId("link").classList.toggle("with-geometry", link.geometry !== null);
    this.#plan.element.hidden = this.#space.element.hidden = !link.geometry;
    for (const [id, view] of this.#charts) {
      const chart = link.charts.find((figure) => figure.id === id);
      view.element.hidden = !chart;
      if (chart) view.show(chart, `${link.stem}_${id}`);
    }
    if (link.geometry) {
      this.#plan.show(planWithPaths(link.geometry), `${link.stem}_plan`);
      this.#camera.show(link.geometry, `${link.stem}_space`);
    }
    byId("readout").replaceChildren();
    if (link.strongest_tap !== null) this.#light(link.strongest_tap);
  }

  /** @param {Tap[]} taps */
  #listTaps(taps) {
    const paths = this.#link?.geometry?.paths;
    const rows = taps.map(({ cells, remark, paths: [strongest, ...others] }) => {
      const path = paths?.[strongest];
      const route = (path?.short ?? path?.route)?.concat(others.length > 0 ? ` (+${others.length})` : "");
      return { cells: paths ? [...cells, route ?? remark ?? ""] : cells };
    });
    const table = buildTable({ columns: paths ? TAP_COLUMNS : TAP_COLUMNS.slice(0, -1), rows });
    all(table, "tbody tr").forEach((row, tap) => {
      row.tabIndex = 0;
      for (const type of ["pointermove", "focus"]) row.addEventListener(type, () => this.#light(tap));
    });
    byId("link-taps").replaceChildren(table);
    byId("link-taps").scrollTop = 0;
    byId("link-tap-list").hidden = taps.length === 0;
  }

  /** @param {number} index */
  #light(index) {
    if (!this.#link || index === this.#lit) return;
    this.#lit = index;
    const tap = this.#link.taps[index];
    const lines = this.#litPaths().slice(0, NAMED_PATHS).map(({ arrival, route }) => `${arrival}: ${route}`);
    if (tap.paths.length > NAMED_PATHS) lines.push(`and ${tap.paths.length - NAMED_PATHS} more`);
    if (tap.locus) lines.push("If it is one bounce off something upright, the missing reflector touches the bold ellipse.");
    const [side, delay, level] = tap.cells;
    const heading = `${side} tap at ${delay} ns, ${level} dB${tap.remark ? `: ${tap.remark}` : ""}`;
    byId("readout").replaceChildren(html("strong", {}, [heading]), ...lines.map((line) => html("span", {}, [line])));
    all(byId("link-taps"), "tbody tr").forEach((row, other) => row.classList.toggle("chosen", other === index));
    this.#plan.reveal([...this.#litPaths().flatMap(({ points }) => points.map(fromAbove)), ...(tap.locus ?? [])]);
    for (const view of [...this.#charts.values(), this.#plan, this.#space]) view.redecorate();
  }

  #litPaths() {
    const paths = this.#link?.geometry?.paths;
    return paths && this.#lit !== null ? (this.#link?.taps[this.#lit].paths ?? []).map((index) => paths[index]) : [];
  }

  /**
   * The strongest is boldest, and in front.
   * @param {Layout} layout
   * @param {(point: Xyz) => Xy} project
   */
  #drawLitPaths(layout, project) {
    const colour = page.theme.ink;
    const drawn = this.#litPaths().map(({ points }, rank) => {
      const [line, width] = [points.map(project), rank === 0 ? 2.4 : 1.1];
      /** @type {Style} */
      const dot = { colour, width: 1.2, fill: "#fff", marker: ["circle", width + 0.6] };
      return svg("g", { class: "lit" }, [
        drawLines(layout, [line], { colour: "#fff", width: width + 2.5, opacity: 0.8 }),
        drawLines(layout, [line], { colour, width }),
        drawLayer(layout, { style: dot, points: line.slice(1, -1).map((at) => ({ at })) }, []),
      ]);
    });
    return drawn.toReversed();
  }

  /** @param {Layout} layout */
  #drawLocus(layout) {
    const locus = this.#lit === null ? undefined : this.#link?.taps[this.#lit].locus;
    const style = { colour: page.theme.alert, width: 2.4, dash: "6 3" };
    return locus ? [svg("g", { class: "locus" }, [drawLines(layout, [locus], style)])] : [];
  }
}
