// Improves pages that already work without it. A part is loaded only by the pages that need it.

const parts = {
  "[data-suggest]": "./suggest.js",
  "[data-people]": "./people.js",
  "[data-upload]": "./upload.js",
  "[data-drop]": "./deposit.js",
};

export function enhance() {
  for (const [selector, file] of Object.entries(parts)) {
    for (const element of document.querySelectorAll(selector)) import(file).then((part) => part.attach(element));
  }
  for (const element of document.querySelectorAll("[data-with-script]")) element.hidden = false;
  for (const element of document.querySelectorAll("[data-without-script]")) element.hidden = true;
  document.querySelectorAll("[data-copy]").forEach(copyButton);
  document.querySelectorAll("[data-bulk]").forEach(bulkActions);
  document.querySelectorAll("[data-select-all]").forEach(selectAll);
  document.querySelectorAll(".scroll > table:not(.stacks)").forEach(stackIfClipped);
  // The page answers a form. This makes a reload ask for the page, and not send the form again to make a second link.
  if (document.querySelector("[data-shown-once]")) history.replaceState(null, "", location.href);
  const waiting = document.querySelector("[data-reload]");
  if (waiting) setTimeout(refresh, waiting.dataset.reload * 1000, waiting.dataset.reload);
}

export function showMain(page) {
  document.querySelector("main").replaceWith(document.adoptNode(page.querySelector("main")));
  enhance();
}

export const parse = (html) => new DOMParser().parseFromString(html, "text/html");

// data-copy names the element whose value or text is copied; data-copied is the label to show afterwards.
function copyButton(button) {
  const source = document.getElementById(button.dataset.copy) ?? button.parentElement.querySelector("input, textarea");
  button.hidden = false;
  button.addEventListener("click", async () => {
    if (source.select) source.select();
    else getSelection().selectAllChildren(source);
    // The clipboard's own interface is absent on a site that is served without HTTPS.
    if (navigator.clipboard) await navigator.clipboard.writeText(source.value ?? source.innerText.trim());
    else document.execCommand("copy");
    button.setAttribute("aria-live", "polite");
    button.textContent = button.dataset.copied ?? `${button.textContent.replace(" ✓", "")} ✓`;
  });
}

function bulkActions(bar) {
  const action = bar.querySelector("[name=action]");
  const reveal = () =>
    bar.querySelectorAll("[data-for]").forEach((each) => (each.hidden = each.dataset.for !== action.value));
  action.addEventListener("change", reveal);
  reveal();
}

// On a phone, a table that is too wide shows each row as a block, with every cell under its column's heading.
function stackIfClipped(table) {
  const box = table.parentElement;
  const watcher = new ResizeObserver(() => {
    if (box.scrollWidth <= box.clientWidth) return;
    watcher.disconnect();
    const headings = [...(table.tHead?.rows[0].cells ?? [])];
    for (const cell of table.querySelectorAll("tbody td:not(:first-child)")) {
      const heading = headings[cell.cellIndex];
      if (heading && !heading.querySelector(".visually-hidden")) cell.dataset.label = heading.textContent.trim();
    }
    table.classList.add("stacks");
  });
  watcher.observe(box);
}

function selectAll(all) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll("[name=id]")) box.checked = all.checked;
  });
}

// Reloads the page's content while background work goes on, except while someone has focus or a selection in it.
async function refresh(seconds) {
  const inUse = () => document.activeElement.closest("main") || !getSelection().isCollapsed;
  const response =
    document.hidden || inUse()
      ? null
      : await fetch(location.href, { headers: { "X-Refresh": "yes" } }).catch(() => null);
  const page = response?.ok && parse(await response.text());
  if (!page || inUse()) return setTimeout(refresh, seconds * 1000, seconds);
  if (response.redirected) return location.assign(response.url);
  page.querySelector("main").prepend(...document.querySelectorAll("main > .notice[data-message]"));
  showMain(page);
}

enhance();
