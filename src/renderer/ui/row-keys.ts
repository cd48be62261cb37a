// The keyboard in any list of rows: Up and Down go from row to row, M mutes, and the focus moves to a
// neighbour when its row is removed.

const ROW = ".row, .quick li";
const CONTROL = "button:enabled, input:enabled";

function rows(): Element[] {
  return Array.from(document.querySelectorAll(ROW)).filter((row) => row.querySelector(CONTROL));
}

/** Focuses the control of `row` that is of the same kind as `like`. */
function focusIn(row: Element, like: Element): void {
  const kindOf = (control: Element): string =>
    `${control.tagName} ${control.className} ${control.hasAttribute("aria-pressed")}`;
  const controls = Array.from(row.querySelectorAll<HTMLElement>(CONTROL));
  (controls.find((control) => kindOf(control) === kindOf(like)) ?? controls[0])?.focus();
}

function onKeyDown(event: KeyboardEvent): void {
  const { target, key } = event;
  if (!(target instanceof Element) || event.altKey || event.ctrlKey || event.metaKey) return;
  const row = target.closest(ROW);
  const step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (!row || (step === undefined && key.toLowerCase() !== "m")) return;
  event.preventDefault();
  event.stopPropagation();
  if (step === undefined)
    return row.querySelector<HTMLElement>(".volume-control > button")?.click();
  const all = rows();
  const next = all[all.indexOf(row) + step];
  if (next) focusIn(next, target);
}

export function startRowKeys(): void {
  let last: { control: Element; neighbours: Element[] } | null = null;
  document.addEventListener("keydown", onKeyDown, { capture: true });
  document.addEventListener("focusin", ({ target }) => {
    if (!(target instanceof Element) || target.closest("[role=menu], [role$=dialog]")) return;
    const row = target.closest(ROW);
    const all = rows();
    const at = row ? all.indexOf(row) : -1;
    const siblings = [row?.nextElementSibling, row?.previousElementSibling].flatMap(
      (one) => one ?? [],
    );
    const neighbours = [...siblings, ...all.slice(0, at).toReversed(), ...all.slice(at + 1)];
    last = row && { control: target, neighbours };
  });
  new MutationObserver(() => {
    if (!last || last.control.isConnected || document.activeElement !== document.body) return;
    const { control, neighbours } = last;
    const next = neighbours.find((row) => row.isConnected);
    if (next) focusIn(next, control);
    else last = null;
  }).observe(document.body, { childList: true, subtree: true });
}
