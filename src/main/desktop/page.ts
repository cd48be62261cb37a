// Where the page comes from, and all that it may not do. It has a scheme of its own because a page
// from `file:` counts every file on the computer as its own origin.

import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { protocol, session, type Session, type WebContents } from "electron";

const SCHEME = "roomtone";
const ROOT_URL = `${SCHEME}://app/`;
export const PAGE_URL = `${ROOT_URL}index.html`;

const CONTENT_TYPES = new Map([
  ["index.html", "text/html; charset=utf-8"],
  ["main.js", "text/javascript; charset=utf-8"],
  ["main.css", "text/css; charset=utf-8"],
  ["icon.svg", "image/svg+xml"],
]);

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

export function builtFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** A session in memory that serves our page and nothing else. Call it once. */
export function createPageSession(): Session {
  const pageSession = session.fromPartition("page", { cache: false });
  pageSession.protocol.handle(SCHEME, serve);
  pageSession.webRequest.onBeforeRequest(({ url }, answer) => {
    answer({ cancel: !url.startsWith(ROOT_URL) });
  });
  pageSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  pageSession.setPermissionCheckHandler(() => false);
  pageSession.on("will-download", (event) => event.preventDefault());
  // With any language set, Chromium downloads a dictionary.
  pageSession.setSpellCheckerLanguages([]);
  pageSession.setSpellCheckerEnabled(false);
  return pageSession;
}

export function confineToPage(contents: WebContents): void {
  contents.on("will-frame-navigate", (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: "deny" }));
}

async function serve(request: Request): Promise<Response> {
  const name = new URL(request.url).pathname.slice(1);
  const type = CONTENT_TYPES.get(name);
  if (type === undefined) return new Response(null, { status: 404 });
  return new Response(await readFile(builtFile(`window/${name}`)), {
    headers: { "Content-Type": type, "Content-Security-Policy": CONTENT_SECURITY_POLICY },
  });
}
