// Drives a workbench in Chromium. Arguments: the folder that `install` ran in, the workbench's address, and
// the name of a list of scenes.
// With SCREENSHOTS set to a folder, it leaves a picture of each picker there.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { isDeepStrictEqual } from "node:util";

const [installed, address, list] = process.argv.slice(2);
const { chromium } = createRequire(`${installed}/`)("playwright-core");
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM, args: ["--disable-background-networking", "--disable-component-update"],
});
const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
await page.route((url) => url.hostname !== "127.0.0.1", (route) => route.abort());

/** `again` is done before each look. */
async function expect(look, expected, again = async () => undefined) {
  const deadline = Date.now() + Number(process.env.PATIENCE ?? 90000);
  let seen;
  do {
    await again();
    for (let tries = 0; tries < 30 && !isDeepStrictEqual(seen = await look(), expected); tries++) {
      await page.waitForTimeout(100);
    }
  } while (!isDeepStrictEqual(seen, expected) && Date.now() < deadline);
  assert.deepEqual(seen, expected);
}

/** The texts of some elements, from the top down. */
const texts = (selector) => () => page.locator(selector).evaluateAll((all) => all.filter((each) => each.offsetParent)
  .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
  .map((each) => each.textContent.replace(/\s+/g, " ").trim()));
const rows = texts(".quick-input-list .monaco-list-row .monaco-icon-label-container:not(:empty)");
const labels = texts(".quick-input-list .quick-input-list-row:first-child .label-name");
const place = async () => [...await texts(".tab.active .label-name")(), ...await texts("#status\\.editor\\.selection")()];
const title = texts(".quick-input-title");
const firstRow = ".quick-input-list .monaco-list-row[data-index='0']";
const marked = () => page.locator(`${firstRow} .label-name .highlight`).allTextContents().then((all) => all.join(""));
const treeRows = texts(".sidebar .customview-tree .monaco-list-row");
const shoot = async (name) => process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

/** An editor that takes the focus late closes the box, so it is opened again until it has the text. */
async function quickOpen(text) {
  await expect(async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("F1");
    return page.locator(".quick-input-box input").fill(text, { timeout: 3000 }).then(() => true, () => false);
  }, true);
}

async function command(title, typed = "") {
  await expect(async () => (await labels())[0], title, () => quickOpen(`>${title}`));
  await page.keyboard.press("Enter");
  await expect(async () => (await labels())[0] === title, false);
  if (typed) {
    await page.locator(".quick-input-titlebar:visible").waitFor();
    await page.keyboard.type(typed);
  }
}

async function goTo(file, line, column) {
  await expect(async () => (await labels())[0], file, () => quickOpen(`${file}:${line}:${column}`));
  await page.keyboard.press("Enter");
  await expect(place, [file, `Ln ${line}, Col ${column}`]);
}

async function previews() {
  const explorer = texts(".explorer-folders-view .monaco-list-row");
  await expect(async () => (await explorer()).includes("net"), true);
  await goTo("shapes.py", 1, 1);
  await command("View: Close All Editors");
  const before = await explorer();
  await command("tagseek: Go to Symbol", "tcpv4con");
  await expect(texts(".tab.active .label-name"), ["tcp.c (preview)"]);
  // A comment, a type and a name each have their colour.
  await expect(() => page.locator(".view-line span span").evaluateAll(
    (all) => new Set(all.map((each) => each.className.match(/mtk\d+/)?.[0])).size > 3), true);
  await page.keyboard.press("ArrowDown");
  await expect(texts(".tab .label-name"), ["tcp.h (preview)"]);
  await page.keyboard.press("Escape");
  await expect(texts(".tab .label-name"), []);
  assert.deepEqual(await explorer(), before);
  await quickOpen("");
  await expect(labels, ["shapes.py"]);
  assert.deepEqual(await texts("[id$='clangd.state']")(), []);
}

async function oneBox() {
  const open = async (key, typed) => {
    await page.keyboard.press("Escape");
    await expect(title, []);
    await page.keyboard.press(key);
    await page.locator(".quick-input-titlebar:visible").waitFor();
    await page.keyboard.type(typed);
  };
  await goTo("tool.awk", 1, 1);
  await open("Control+Alt+P", "disk unable mount");
  await expect(async () => (await marked()).replaceAll(" ", ""), "unablemountdisk");
  assert.match((await rows())[0], /root\/log\.c:3 · in fail$/);
  await shoot("find");
  await page.keyboard.type("  ");
  await expect(async () => (await title())[0].endsWith(", incomplete"), true);
  await open("Control+Alt+P", "shapes.py:3:7");
  await expect(async () => (await labels())[0], "shapes.py");
  await page.keyboard.press("Enter");
  await expect(place, ["shapes.py", "Ln 3, Col 7"]);
  await open("Control+Alt+Shift+P", "");
  await expect(() => page.locator(".quick-input-box input").inputValue(), "shapes.py:3:7");

  const icons = new Set();
  for (const query of ["class:Circle", "local:count", "parameter:n"]) {
    await command("tagseek: Search Text", query);
    await expect(async () => (await rows())[0]?.endsWith(` · ${query.split(":")[0]}`), true);
    icons.add(await page.locator(`${firstRow} .label-name .codicon`).getAttribute("class"));
  }
  assert.equal(icons.size, 3);

  await command("tagseek: Search Text", "plenty");
  await expect(title, ["Search: the best 5 lines in 1 file"]);
  await page.getByLabel("Keep the Results in a Tree").click();
  await expect(texts(".pane-body .message"), ["“plenty”: 12 lines in 1 file"]);
  await expect(async () => (await treeRows()).length, 13);
  await page.locator(".sidebar .monaco-list-row", { hasText: "plenty 11" }).click();
  await expect(async () => (await place())[0], "many.sh");
}

async function pickers() {
  await command("tagseek: Go to Symbol", "tcpv4con");
  await expect(rows, ["tcp_v4_connectfunction · root/net/tcp.c:2", "tcp_v4_connectfunction · root/net/tcp.h:1"]);
  await expect(marked, "tcp_v4_con");
  await expect(texts(".tab.active .label-name"), ["tcp.c (preview)"]);
  await shoot("symbols");
  await page.keyboard.press("Enter");
  await expect(place, ["tcp.c", "Ln 2, Col 14"]);

  // VS Code's own matcher would reject this.
  await command("tagseek: Go to Symbol", "cricle");
  await expect(rows, ["Circleclass · root/shapes.py:1"]);
  await expect(texts(".tab.active .label-name"), ["shapes.py (preview)"]);
  await page.keyboard.press("Escape");
  await expect(place, ["tcp.c", "Ln 2, Col 14"]);
  await expect(texts(".tab .label-name"), ["tcp.c"]);

  await command("tagseek: Search Text", "timeout lang:awk");
  await expect(rows, ["# é🚀 timeoutroot/tool.awk:1"]);
  await page.keyboard.press("Enter");
  await expect(place, ["tool.awk", "Ln 1, Col 6"]);
  await expect(texts(".tab .label-name"), ["tcp.c", "tool.awk"]);
  await command("tagseek: Search for the Word under the Cursor");
  await expect(async () => (await rows()).length, 2);

  // The server's order, where VS Code's would be by the labels.
  await command("tagseek: Search by Regular Expression", "class|def");
  await expect(labels, ["class Circle:", "def area(self): pass", "class Square:", "def area(self): pass", "class Far: pass"]);
  await page.getByLabel("Keep the Results in a Tree").click();
  await expect(async () => (await treeRows()).length, 7);
  await command("tagseek: Search Text", "tcp connect");
  await expect(async () => (await rows()).length, 5);
  await shoot("search");
}

async function outsideEdits() {
  await command("tagseek: Save a Search");
  for (const [prompt, text] of [["The query", "written_outside"], ["Its name", "news"]]) {
    await page.locator(".quick-input-message", { hasText: prompt }).waitFor();
    await page.locator(".quick-input-box input").fill(text);
    await page.keyboard.press("Enter");
  }
  await page.locator(".pane-body .message", { hasText: "0 files" }).waitFor();
  writeFileSync("new.c", "int written_outside;\n");
  await page.locator(".notification-list-item", { hasText: "1 more file now matches “news”" }).waitFor();
  await command("tagseek: Restart the Server");
  await command("tagseek: Go to Symbol", "wriout");
  await expect(rows, ["written_outsidevariable · root/new.c:1"]);
}

async function besideClangd() {
  await expect(labels, ["Square.area"], () => quickOpen("#Square.area"));
  await goTo("tool.awk", 3, 10);
  await page.keyboard.press("F12");
  await expect(place, ["tool.awk", "Ln 2, Col 10"]);
  await expect(labels, ["helper"], () => quickOpen("@"));

  await goTo("main.c", 2, 26);
  await expect(texts("[id$='clangd.state']"), ["clangd runs"]);
  await expect(labels, ["main"], () => quickOpen("@"));
  await expect(labels, ["main"], () => quickOpen("#main"));
  await page.keyboard.press("Escape");
  await command("Peek References");
  await expect(texts(".peekview-title .meta"), ["References (3)"]);
  await command("tagseek: Go to Symbol", "tcpv4con");
  await expect(labels, ["tcp_v4_connect", "tcp_v4_connect"]);
}

async function untrusted() {
  await expect(texts("[id='status.workspaceTrust']"), ["Restricted Mode"]);
  await command("tagseek: Go to Symbol", "Circle");
  await expect(labels, ["Circle_inside"]);
  assert.equal(existsSync("../ran"), false);

  await command("Workspaces: Manage Workspace Trust");
  await page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ }).first().click();
  await expect(texts("[id='status.workspaceTrust']"), []);
  await expect(() => existsSync("../ran/tagseek") && existsSync("../ran/ctags"), true);
  await expect(labels, ["Circle_inside", "Circle_outside"], () => command("tagseek: Go to Symbol", "Circle"));
}

/** ctags finds the first symbol, and only the tree-sitter tagger finds the second. */
async function bundledServer() {
  await command("tagseek: Go to Symbol", "tcpv4con");
  await expect(labels, ["tcp_v4_connect", "tcp_v4_connect"]);
  await page.locator(".quick-input-box input").fill("Box.width");
  await expect(labels, ["width"]);
}

/** $CHOSEN is a server, which is installed only after the setting has named its place. */
async function serverInstalledLater() {
  const status = () => page.locator("[id='tagseek.tagseek.tagseek.status']").getAttribute("aria-label");
  mkdirSync(".vscode");
  writeFileSync(".vscode/settings.json", JSON.stringify({ "tagseek.path": "~/later/tagseek" }));
  await expect(async () => /later\/tagseek, which tagseek.path names, was not found/.test(await status()), true);
  mkdirSync(`${process.env.HOME}/later`);
  symlinkSync(process.env.CHOSEN, `${process.env.HOME}/later/tagseek`);
  await expect(async () => /\d+ files/.test(await status()), true);
}

const lists = {
  features: [previews, pickers, outsideEdits, besideClangd, oneBox],
  trust: [untrusted],
  bundled: [bundledServer, serverInstalledLater],
};

try {
  await page.goto(address);
  await expect(async () => /\d+ files/.test(await page.locator("[id='tagseek.tagseek.tagseek.status']")
    .getAttribute("aria-label", { timeout: 90000 })), true);
  for (const scene of lists[list]) {
    await scene();
  }
} catch (failure) {
  await shoot("failure");
  throw failure;
} finally {
  await browser.close();
}
