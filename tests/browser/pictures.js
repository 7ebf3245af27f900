// Redraws docs/report.png and docs/map.svg from the office.

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { feixe, openReport, scratch } from "./support.js";

const OFFICE = "scenarios/office/office.toml";
const docs = fileURLToPath(new URL("../../docs", import.meta.url));

/** Leaves the verdict, the plan, one chart and the first figures of a link. */
const EXCERPT = `
  body { padding-bottom: 20px; }
  nav, h2, footer, .tabs, .tools, figcaption, #link .table, #link-summary, #link-response, #link-correlation, .chooser,
  .verdict p:nth-child(n + 4), #link-plan, main > section:not(#verdict, #link, #pictured) { display: none; }
  #pictured { display: grid; grid-template-columns: 3fr 2fr; gap: 28px; align-items: center; }
  #link #readout { height: auto; }`;

test("the report", async () => {
  const { page } = await openReport("compare", OFFICE);
  await page.addStyleTag({ content: EXCERPT });
  await page.evaluate(() => {
    const section = Object.assign(document.createElement("section"), { id: "pictured" });
    section.append(...document.querySelectorAll("#plan_power_error, #power_against_distance"));
    document.querySelector("#link")?.before(section);
    const taps = [...document.querySelectorAll("#link-taps tbody tr")];
    taps.find((tap) => /^Measured.*wall →/.test(tap.textContent ?? ""))?.dispatchEvent(new Event("focus"));
  });
  await page.evaluate(() => new Promise((done) => setTimeout(done, 1000)));
  await (await page.$("body"))?.screenshot({ path: `${docs}/report.png` });
});

test("the map", () => {
  feixe("map", OFFICE, "--height", "1.2", "--spacing", "0.4", "--out", scratch);
  copyFileSync(join(scratch, "tx_power.svg"), join(docs, "map.svg"));
});
