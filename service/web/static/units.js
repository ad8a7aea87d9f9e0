// The unit beside each field. A number that was typed never changes its meaning when the units are switched.
const BARE = /^([+−-]?[\d.,' ]+([eE][+-]?\d+)?|[\d -]+\/\d+)$/;
const chosen = (name) => document.querySelector(`input[name="${name}"]:checked`)?.value;

function unitOf(label, system, statedAs = chosen("stated_as")) {
  const cycle = label.closest(".cycle");
  const term = label.parentElement.previousElementSibling;
  if (!cycle || !term?.matches("select")) return label.dataset[system];
  if (["ratio", "slope"].includes(term.value)) return "";
  const load = statedAs !== "stresses" && cycle.getAttribute(`data-load-${system}`);
  return load || { si: "MPa", us: "ksi" }[system];
}

// The way of loading for which the units were last shown.
let shownAs;

export function showUnits() {
  shownAs = chosen("stated_as");
  for (const label of document.querySelectorAll(".unit")) {
    const typed = label.previousElementSibling.value.trim();
    label.textContent = typed && !BARE.test(typed) ? "" : unitOf(label, chosen("units") ?? (label.closest(".filters") ? document.body.dataset.units : "si"));
  }
}

export function switchUnits(system) {
  document.cookie = `units=${system}; path=${new URL("..", import.meta.url).pathname}; max-age=31536000; samesite=lax`;
  // What is only carried along from another kind has no label that could say which unit it was typed in.
  for (const input of document.querySelectorAll('input[name^="kept:"]')) if (BARE.test(input.value)) input.remove();
  const unit = document.getElementById("history_unit");
  const hasHistory = unit && ["history", "file", "file:history:name"].some((name) => unit.form.elements[name].value.trim());
  if (unit && !hasHistory && unit.value === (system === "us" ? "" : "ksi")) unit.value = system === "us" ? "ksi" : "";
  pin((label) => unitOf(label, system === "us" ? "si" : "us"));
}

export function switchStatedAs() {
  pin((label) => unitOf(label, chosen("units"), shownAs));
}

// Write the unit that a bare number had until now after it.
function pin(unitBefore) {
  for (const label of document.querySelectorAll(".unit")) {
    const input = label.previousElementSibling;
    const [before, after] = [unitBefore(label), unitOf(label, chosen("units"))];
    const typed = input.value.trim();
    if (before === after) continue;
    if (BARE.test(typed)) input.value = `${typed} ${before}`;
    else if (typed.endsWith(` ${after}`)) input.value = typed.slice(0, -after.length - 1);
  }
}
