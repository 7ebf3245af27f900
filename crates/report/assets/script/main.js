// Brings the page to life. Without it, the text, the tables and the campaign's figures still show.

import { all, byId, page } from "./dom.js";
import { LinkPanel, drawRing } from "./link.js";
import { followPointer } from "./pointer.js";
import { filterRows, makeSortable, onActivate } from "./tables.js";
import { View } from "./view.js";

document.body.classList.add("scripted");

const linkCount = page.transmitters.length;
const panel = linkCount > 0 ? new LinkPanel() : undefined;
const linkRows = all(document, "tr[data-link]");
let chosen = 0;
/** In a notebook's frame the page has no address, and a link within it would load the notebook there. */
const hasAddress = location.protocol !== "about:";

const views = all(document, "figure[data-figure]").map((element) => {
  const figure = page.figures[Number(element.dataset.figure)];
  const view = new View(element);
  view.decorate = (_, marks) => marks.filter(({ mark, series }) => series !== "transmitter" && mark.links?.includes(chosen)).map(drawRing);
  followPointer(view, { pick: ({ links }) => links && visit(preferred(links)) });
  view.show(figure, figure.id);
  return view;
});

/**
 * An antenna can stand for several links: first the one that keeps the transmitter, then the others in turn.
 * @param {number[]} links
 */
function preferred(links) {
  if (links.includes(chosen)) return links[(links.indexOf(chosen) + 1) % links.length];
  return links.find((link) => page.transmitters[link] === page.transmitters[chosen]) ?? links[0];
}

/** @param {number} link */
function choose(link) {
  chosen = (link + linkCount) % linkCount;
  panel?.show(chosen);
  /** @type {HTMLSelectElement} */ (byId("link-choice")).selectedIndex = chosen;
  for (const row of linkRows) row.classList.toggle("chosen", Number(row.dataset.link) === chosen);
  for (const view of views) view.redecorate();
}

/**
 * Shows a link and goes to it. The browser's back button returns.
 * @param {number} link
 */
function visit(link) {
  if (hasAddress) history.pushState(null, "", `#link-${link + 1}`);
  choose(link);
  byId("link").scrollIntoView();
}

function followAddress() {
  const number = Number(/^#link-(\d+)$/.exec(location.hash)?.[1]);
  if (!(number >= 1 && number <= linkCount)) return;
  choose(number - 1);
  byId("link").scrollIntoView();
}

for (const anchor of hasAddress ? [] : all(document, 'a[href^="#"]')) {
  anchor.addEventListener("click", (event) => {
    event.preventDefault();
    byId(anchor.getAttribute("href")?.slice(1) ?? "").scrollIntoView();
  });
}

for (const group of all(document, ".tabbed")) {
  const [tabs, figures] = [all(group, ".tabs button"), all(group, "figure")];
  /** @param {number} shown */
  const select = (shown) => {
    tabs.forEach((tab, index) => (tab.ariaPressed = String(index === shown)));
    figures.forEach((figure, index) => (figure.hidden = index !== shown));
  };
  tabs.forEach((tab, index) => tab.addEventListener("click", () => select(index)));
  select(0);
}

for (const table of all(document, "table.sortable")) makeSortable(table);
for (const input of all(document, "input.filter")) filterRows(/** @type {HTMLInputElement} */ (input), linkRows);

if (panel) {
  const choice = /** @type {HTMLSelectElement} */ (byId("link-choice"));
  choice.addEventListener("change", () => choose(choice.selectedIndex));
  byId("link-previous").addEventListener("click", () => choose(chosen - 1));
  byId("link-next").addEventListener("click", () => choose(chosen + 1));
  for (const row of linkRows) onActivate(row, () => visit(Number(row.dataset.link)));
  for (const step of all(document, ".chooser button")) step.hidden = linkCount === 1;
  addEventListener("hashchange", followAddress);
  choose(0);
  followAddress();
}
