// The server writes every part of the page, with all text escaped. This only fetches the parts and puts them in place.
"use strict";

const byId = (id) => document.getElementById(id);
const code = document.body.dataset.code;
const language = document.documentElement.lang;
const view = { skip: 0, file: "", stamp: "", turn: 0, isOffline: false };
const shown = {};

function ask(path, parameters = {}, body = undefined) {
  const query = new URLSearchParams({ code, lang: language, ...parameters });
  const method = body === undefined ? "GET" : "POST";
  return fetch(`/monitor/${path}?${query}`, { method, body, headers: { "X-Sandbox": "page" } });
}

function tell(text) {
  byId("notice").textContent = text;
  byId("notice").hidden = !text;
}

// Writing the same HTML again would lose the focus and any selection.
function put(id, html) {
  if (byId(id) && shown[id] !== html) byId(id).innerHTML = shown[id] = html;
}

function openTab(name) {
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-selected", tab.dataset.tab === name);
    byId(tab.dataset.tab).hidden = tab.dataset.tab !== name;
  }
}

async function refresh() {
  const turn = ++view.turn;
  try {
    const response = await ask("parts", { skip: view.skip, file: view.file, seen: view.stamp });
    if (!response.ok) return tell(await response.text());
    const update = await response.json();
    if (view.isOffline) tell("");
    view.isOffline = false;
    if (turn !== view.turn) return;
    if (update.code !== code) return location.reload();
    view.stamp = update.stamp;
    for (const [id, html] of Object.entries(update.parts)) put(id, html);
    for (const entry of document.querySelectorAll(".entry")) {
      entry.toggleAttribute("aria-current", entry.dataset.file === view.file);
    }
  } catch {
    view.isOffline = true;
    tell(document.body.dataset.offline);
  }
}

async function post(path, parameters, body) {
  try {
    const response = await ask(path, parameters, body);
    const text = await response.text();
    tell(response.ok ? "" : text);
    return response.ok ? text : "";
  } catch {
    tell(document.body.dataset.offline);
    return "";
  }
}

async function check(content, name) {
  openTab("check");
  put("checked", await post("check", { name }, content));
}

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  const { action, tab, file, skip } = button.dataset;
  if (tab) openTab(tab);
  if (button.id === "check-now") await check(byId("pasted").value, "");
  if (action) await post(`press/${action}`, { choice: button.nextElementSibling?.value ?? "" }, "");
  if (skip) view.skip = Number(skip);
  if (file) view.file = file;
  await refresh();
  if (skip) byId("traffic").scrollTop = 0;
  if (file) {
    openTab("message");
    byId("message").scrollTop = 0;
    byId("message").querySelector(".marked")?.scrollIntoView({ block: "center" });
  }
});

byId("code").addEventListener("change", (event) => {
  location.search = new URLSearchParams({ code: event.target.value, lang: language });
});
byId("file").addEventListener("change", ({ target }) => target.files[0] && check(target.files[0], target.files[0].name));
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  check(file, file.name);
});

(async function watch() {
  await refresh();
  setTimeout(watch, document.hidden ? 3000 : 500);
})();
