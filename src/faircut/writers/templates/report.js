"use strict";
const { units, marks, rivals } = JSON.parse(document.getElementById("data").textContent);
const one = (selector) => document.querySelector(selector);
const rows = [...document.querySelectorAll(".row")];
const rowOf = new Map(rows.map((row) => [Number(row.dataset.player), row]));
const crowded = rows.length > 40; // Then picking a player hides those who are no rivals.
const LABEL_PIXELS = 72;
const PRINT_PIXELS = 480;
const NARROWEST = 400;
let view = { from: 0, size: units };
let picked = null;

function drawRuler(pixels = one(".marks").clientWidth) {
  const room = (LABEL_PIXELS * view.size) / pixels;
  const last = view.from + view.size - 0.8 * room;
  const shown = marks.filter(([at, free]) => free >= room && at >= view.from && at <= last);
  const labels = shown.map(([at, , text, day], place) => {
    const label = document.createElement("span");
    label.style.left = `${(100 * (at - view.from)) / view.size}%`;
    label.append(document.createElement("b"), text);
    if (place === 0 || shown[place - 1][3] !== day) label.firstChild.textContent = day;
    return label;
  });
  one(".marks").replaceChildren(...labels);
  one(".grid").setAttribute("d", shown.map(([at]) => `M${at} 0V100`).join(""));
}

function show(from, size) {
  size = Math.round(Math.min(units, Math.max(NARROWEST, size)));
  view = { from: Math.round(Math.max(0, Math.min(units - size, from))), size };
  const box = `${view.from} 0 ${size} 100`;
  for (const row of rows) if (!row.hidden) row.lastElementChild.setAttribute("viewBox", box);
  one(".backdrop").setAttribute("viewBox", box);
  const step = Math.ceil(size / 20);
  Object.assign(one("#pan"), { max: units - size + step - 1, step, disabled: size === units });
  one("#pan").value = view.from;
  drawRuler();
}

function zoom(factor) {
  show(view.from + (view.size * (1 - factor)) / 2, view.size * factor);
}

function filterRows() {
  const text = one("#find").value.trim().toLowerCase();
  for (const row of rows) {
    row.hidden =
      picked !== null && crowded
        ? !row.matches(".picked, .rival")
        : !row.firstElementChild.textContent.toLowerCase().includes(text);
  }
  const count = rows.filter((row) => !row.hidden).length;
  one("#status").textContent =
    count < rows.length
      ? `Showing ${count} of ${rows.length} players.`
      : "Pick a player to see their rivals and why they got their share.";
  makeTabStop(rowOf.get(picked) ?? rows.find((row) => !row.hidden));
}

// The list is one stop for the Tab key; the arrow keys move within it.
function makeTabStop(stop) {
  for (const row of rows) row.firstElementChild.tabIndex = row === stop ? 0 : -1;
}

function pick(player) {
  const before = rowOf.get(picked);
  picked = player === picked ? null : player;
  const row = rowOf.get(picked);
  for (const marked of document.querySelectorAll(".picked, .rival")) {
    marked.classList.remove("picked", "rival");
  }
  before?.firstElementChild.setAttribute("aria-pressed", "false");
  row?.firstElementChild.setAttribute("aria-pressed", "true");
  document.body.classList.toggle("picking", Boolean(row));
  one("#panel").hidden = !row;
  const windows = row?.querySelector(".asked").getAttribute("d") ?? "";
  one("path.band").setAttribute("d", windows.replace(/ \d+H(\d+)V\d+/g, " 0H$1V100"));
  if (row) {
    for (const own of document.querySelectorAll(`[data-player="${picked}"]`)) own.classList.add("picked");
    for (const rival of rivals[picked]) rowOf.get(rival).classList.add("rival");
    one("#panel h3").textContent = row.firstElementChild.textContent;
    one("#panel .why").textContent = one(`#why-${picked} .why`).textContent;
    one("#find").value = "";
  }
  filterRows();
  if (crowded && row) {
    const from = Number(row.dataset.from);
    const size = Number(row.dataset.to) - from;
    show(from - size / 2, size * 2);
  } else {
    show(crowded ? 0 : view.from, crowded ? units : view.size);
  }
  const stay = row ?? before;
  if (stay && !stay.hidden) {
    makeTabStop(stay);
    stay.firstElementChild.focus();
  }
}

one(".rows").addEventListener("click", (event) => {
  const row = event.target.closest(".row");
  if (row) pick(Number(row.dataset.player));
});
one(".rows").addEventListener("keydown", (event) => {
  const visible = rows.filter((row) => !row.hidden);
  const place = visible.indexOf(event.target.closest(".row"));
  const moves = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: visible.length - 1 };
  const next = visible[moves[event.key]];
  if (!next) return;
  event.preventDefault();
  makeTabStop(next);
  next.firstElementChild.focus();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && picked !== null) pick(null);
});
one("#clear").addEventListener("click", () => pick(null));
one("#find").addEventListener("input", (event) => {
  if (picked !== null) {
    pick(null);
    event.target.focus();
  }
  filterRows();
  show(view.from, view.size);
});
one("#zoom-in").addEventListener("click", () => zoom(0.5));
one("#zoom-out").addEventListener("click", () => zoom(2));
one("#zoom-all").addEventListener("click", () => show(0, units));
one("#pan").addEventListener("input", (event) => show(Number(event.target.value), view.size));
addEventListener("resize", () => drawRuler());
addEventListener("beforeprint", () => drawRuler(PRINT_PIXELS));
addEventListener("afterprint", () => drawRuler());

document.body.classList.toggle("crowded", crowded);
one(".tools").hidden = false;
filterRows();
drawRuler();
