// The report in a real browser. See docs/reports.md for how to run this.

import assert from "node:assert/strict";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { feixe, layoutFaults, middles, openReport, scratch, texts } from "./support.js";
/** @import { Page } from "puppeteer-core" */

const TWO_WALLS = "tests/data/two_walls.toml";
const OFFICE = "scenarios/office/office.toml";

/**
 * @param {Page} page
 * @param {string} selector
 */
async function click(page, selector) {
  const [{ x, y }] = await middles(page, selector);
  await page.mouse.click(x, y);
}

/** @param {Page} page */
async function chosenLink(page) {
  return (await texts(page, "#link-choice option:checked"))[0];
}

/**
 * The corners of the boldest lit path on the plan, in metres. Its ends, which are known, give the scale.
 * @param {Page} page
 */
async function litPathOfDesk(page) {
  const outline = await page.$eval("#link-plan .lit:last-child path", (path) => path.getAttribute("d") ?? "");
  const points = outline.slice(1).split("L").map((point) => point.split(" ").map(Number));
  const [[x0, y0], pixelsPerMetre] = [points[0], (points[points.length - 1][0] - points[0][0]) / 4];
  return points.map(([x, y]) => [2 + (x - x0) / pixelsPerMetre, 2 - (y - y0) / pixelsPerMetre].map((metres) => Number(metres.toFixed(2))));
}

/** @param {string} name */
async function downloaded(name) {
  const file = join(scratch, name);
  for (let tries = 0; tries < 300 && !(existsSync(file) && statSync(file).size > 0); tries++) await sleep(100);
  return readFileSync(file, "utf8");
}

test("a click on the plan opens a link, and pointing at a tap lights up its path", async () => {
  const { page, complaints } = await openReport("simulate", TWO_WALLS);
  await click(page, '#plan_power [data-links="1"]');
  assert.equal(await chosenLink(page), "tx → desk");

  const taps = await middles(page, "#link-delay_profile [data-tap]");
  assert.equal(taps.length, 3);
  const bounces = [["north wall", [4, 5]], ["east wall", [10, 2]]];
  for (const [index, [wall, point]] of bounces.entries()) {
    await page.mouse.move(taps[index + 1].x, taps[index + 1].y);
    assert.match((await texts(page, "#readout"))[0], new RegExp(String(wall)));
    assert.deepEqual(await litPathOfDesk(page), [[2, 2], point, [6, 2]]);
    assert.equal((await page.$$("#link-space .lit")).length, 1);
  }
  await page.hover("#link-taps tbody tr");
  assert.deepEqual(await litPathOfDesk(page), [[2, 2], [6, 2]]);

  await click(page, 'tr[data-link="2"]');
  assert.equal(await chosenLink(page), "tx → outside");
  await page.goBack();
  assert.equal(await chosenLink(page), "tx → desk");
  assert.deepEqual(complaints, []);
});

test("the axes zoom and the view turns", async () => {
  const { page, complaints } = await openReport("simulate", TWO_WALLS);
  /** @param {string} figure */
  const drag = async (figure) => {
    const [{ x, y }] = await middles(page, `${figure} .canvas`);
    await page.mouse.move(x - 40, y);
    await page.mouse.down();
    await page.mouse.move(x + 40, y + 10, { steps: 3 });
    await page.mouse.up();
  };
  for (const figure of ["#link-response", "#link-delay_profile", "#link-correlation"]) {
    const span = async () => {
      const ticks = (await texts(page, `${figure} .axis text`)).map(Number).filter(Number.isFinite);
      return Math.max(...ticks) - Math.min(...ticks);
    };
    const whole = await span();
    await drag(figure);
    assert.ok((await span()) < whole / 3, figure);
    await click(page, `${figure} [title="Reset the zoom"]`);
    assert.equal(await span(), whole);
  }
  const marker = () => page.$eval("#link-space .layers path[transform]", (path) => path.getAttribute("transform"));
  const before = await marker();
  await drag("#link-space");
  assert.notEqual(await marker(), before);
  assert.deepEqual(complaints, []);
});

test("an echo that the model lacks shows the ellipse that touches its reflector", async () => {
  feixe("simulate", TWO_WALLS, "--out", scratch);
  const room = readFileSync(new URL(`../../${TWO_WALLS}`, import.meta.url), "utf8");
  const withoutNorthWall = room.replace(/\[\[surfaces]]\nname = "north wall"\n.*\n.*\n/, "");
  writeFileSync(join(scratch, "lacking.toml"), `${withoutNorthWall}[[measurements]]\nreceiver = "desk"\nfile = "tx_desk.s2p"\n`);
  const { page, complaints } = await openReport("compare", join(scratch, "lacking.toml"));
  const rows = await texts(page, "#link-taps tbody tr");
  await page.hover(`#link-taps tbody tr:nth-child(${rows.findIndex((row) => /^Measured24\.[01]/.test(row)) + 1})`);
  assert.match((await texts(page, "#readout"))[0], /not in the model/);
  const shape = await page.$eval("#link-plan .locus path", (path) => path.getBBox().height / path.getBBox().width);
  // The wall is 3 m from the antennas' line, and the path is √52 m long.
  assert.ok(Math.abs(shape - 6 / Math.sqrt(52)) < 0.005, String(shape));
  assert.deepEqual(complaints, []);
});

test("names stay text, also in the files that the page saves", async () => {
  const { page, complaints } = await openReport("simulate", "tests/data/odd_names.toml");
  for (const name of ['<b id="injected">', "/../../up, 'there'", "<!--<script>"]) {
    assert.equal(await chosenLink(page), `=tx → ${name}`);
    assert.match((await texts(page, "#link-taps"))[0], /=1\+1<\/script>/);
    assert.equal(await page.$("b"), null);
    await page.click("#link-next");
  }
  await click(page, '#plan_power [title^="Save the data"]');
  assert.match(await downloaded("plan_power.csv"), /^transmitter,'=tx,2,2,$/m);
  await click(page, '#plan_power [title^="Save as SVG"]');
  const labels = await page.evaluate(
    (svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map((text) => text.textContent),
    await downloaded("plan_power.svg"),
  );
  assert.ok(labels.includes('<b id="injected">'), String(labels));
  assert.deepEqual(complaints, []);
});

test("nothing overlaps or is cut off, wide or narrow, in any kind of report", async () => {
  const levels = ["near", "desk"].map((name, n) => `[[measurements]]\nreceiver = "${name}"\npower_dbm = ${-30 - 9 * n}\n`);
  writeFileSync(join(scratch, "survey.toml"), readFileSync(new URL(`../../${TWO_WALLS}`, import.meta.url), "utf8") + levels.join(""));
  const commands = [
    ["compare", OFFICE],
    ["compare", join(scratch, "survey.toml")],
    ["simulate", OFFICE],
    ["analyze", "scenarios/office/sweeps/*"],
    ["calibrate", OFFICE, "--out", join(scratch, "fitted.toml")],
  ];
  for (const command of commands) {
    const { page, complaints } = await openReport(...command);
    for (const width of [1280, 800, 360]) assert.deepEqual(await layoutFaults(page, width), [], `${command[0]} at ${width}`);
    assert.deepEqual(complaints, []);
    await page.close();
  }
});

test("a page of a thousand links stays small, and any of them can be found and opened", async () => {
  const receivers = Array.from({ length: 1000 }, (_, n) =>
    `[[receivers]]\nname = "p${n}"\nposition = [${0.15 + 0.24 * (n % 40)}, ${0.1 + 0.195 * Math.floor(n / 40)}, 1]\n`);
  const room = readFileSync(new URL(`../../${TWO_WALLS}`, import.meta.url), "utf8");
  writeFileSync(join(scratch, "many.toml"), room + receivers.join(""));
  const { page, complaints, file } = await openReport("simulate", join(scratch, "many.toml"));
  assert.ok(statSync(file).size < 16e6);
  await page.type("input.filter", "p987");
  await click(page, "tr[data-link]:not([hidden])");
  assert.equal(await chosenLink(page), "tx → p987");
  assert.ok(await page.$("#link-plan .lit"));
  assert.deepEqual(complaints, []);
});

test("in a notebook's frame, links open and the contents lead to their sections", async () => {
  const { page, complaints, file } = await openReport("simulate", "scenarios/single-room.toml");
  await page.evaluate((html) => {
    const frame = Object.assign(document.createElement("iframe"), { srcdoc: html, width: 900, height: 600 });
    frame.sandbox.add("allow-scripts");
    document.body.replaceChildren(frame);
  }, readFileSync(file, "utf8"));
  const frame = await (await page.waitForSelector("iframe"))?.contentFrame();
  assert.ok(frame);
  await frame.waitForSelector("body.scripted");
  await frame.$eval('a[href="#settings"]', (anchor) => anchor.click());
  await frame.waitForFunction(() => scrollY > 0);
  await frame.$eval('tr[data-link="1"]', (row) => row.click());
  assert.equal(await frame.$eval("#link-choice option:checked", (option) => option.textContent), "tx → far");
  assert.deepEqual([await frame.evaluate(() => location.href), complaints], ["about:srcdoc", []]);
  await page.close();
});
