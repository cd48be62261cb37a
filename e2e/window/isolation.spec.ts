import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { expect, test } from "./fixtures";

test("the page has our two functions and nothing of Node", async ({ page }) => {
  expect(await page.evaluate("[typeof require, typeof process, typeof Buffer]")).toEqual(
    Array(3).fill("undefined"),
  );
  expect(await page.evaluate("Object.keys(roomtone)")).toEqual(["watch", "execute"]);
  expect(await page.evaluate(`roomtone.execute({ type: "no/such" })`)).toEqual({
    ok: false,
    error: "There is no such command",
  });
});

test("the page runs no inline script and is granted no permission", async ({ page }) => {
  const outcome = await page.evaluate(`new Promise((resolve) => {
    window.ran = resolve;
    addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
    document.head.append(Object.assign(document.createElement("script"), { text: "ran('ran')" }));
  })`);
  expect(outcome).toBe("script-src-elem");
  expect(await page.evaluate("Notification.requestPermission()")).toBe("denied");
});

test("the page cannot fetch, open a window or leave", async ({ app, page }) => {
  const requests: unknown[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader("Access-Control-Allow-Origin", "*").end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = JSON.stringify(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  try {
    expect(await page.evaluate(`fetch(${url}).then(() => "loaded", () => "refused")`)).toBe(
      "refused",
    );
    expect(await page.evaluate(`window.open(${url})`)).toBeNull();

    const wasPrevented = await app.electron.evaluate(({ BrowserWindow }, target) => {
      const contents = BrowserWindow.getAllWindows()[0]?.webContents;
      return new Promise((resolve) => {
        contents?.once("will-frame-navigate", (event) => resolve(event.defaultPrevented));
        void contents?.executeJavaScript(`location.href = ${target}`);
      });
    }, url);
    expect(wasPrevented).toBe(true);
    expect(app.electron.windows().map((window) => window.url())).toEqual([
      "roomtone://app/index.html",
    ]);
    expect(requests).toEqual([]);
  } finally {
    server.close();
    // Playwright would wait for ever for the navigation that was refused.
    await page.reload();
  }
});

test("another page with our preload script cannot send commands", async ({ app }) => {
  const reply = await app.electron.evaluate(
    async ({ BrowserWindow }, preload) => {
      const other = new BrowserWindow({ show: false, webPreferences: { preload } });
      await other.loadURL("data:text/html,");
      const answer: unknown = await other.webContents.executeJavaScript(
        `roomtone.execute({ type: "app/show" })`,
      );
      other.destroy();
      return answer;
    },
    fileURLToPath(new URL("../../dist/preload.cjs", import.meta.url)),
  );
  expect(reply).toEqual({ ok: false, error: "Only Roomtone's own window may send commands" });
});
