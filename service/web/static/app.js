// Conveniences. Every page works without them.
import { drawAsTyped } from "./drawing.js";
import { forgetSent, keepPlace, keepTyping } from "./keeping.js";
import { isLoaded, moveToCycles, moveToShaft, showZeros } from "./loads.js";
import { makeSortable } from "./sorting.js";
import { showStoredFigures, suggestMaterials } from "./suggestions.js";
import { showUnits, switchStatedAs, switchUnits } from "./units.js";
import { upload } from "./upload.js";

const all = (selector) => [...document.querySelectorAll(selector)];

// data-when="name=a,b|other=c&third=d" shows an element, and sends its fields, only while controls have such values.
function hasValue(term) {
  const [name, values] = term.split("=");
  const controls = [...document.getElementsByName(name)];
  const control = controls.find((each) => each.checked) ?? controls[0];
  return control ? values.split(",").includes(control.value) : name !== "method";
}

const holds = (condition) => condition.split("|").some((one) => one.split("&").every(hasValue));

// A load that is typed is never hidden, and so never left out unseen.
const holdsALoad = (element) => element.matches("[data-loads]") && [...element.querySelectorAll("input")].some((one) => one.value.trim());

function refresh() {
  for (const element of all("[data-when]")) element.toggleAttribute("hidden", !holds(element.dataset.when) && !holdsALoad(element));
  for (const control of all("[data-when] :is(input, select, textarea)")) control.disabled = !!control.closest("[data-when][hidden]");
  for (const fold of all("[data-open-when]")) {
    const [name, value] = fold.dataset.openWhen.split("=");
    if (document.getElementsByName(name)[0]?.value === value) fold.open = true;
  }
  for (const arrows of all("[data-loaded]")) {
    arrows.toggleAttribute("hidden", !isLoaded(arrows.dataset.loaded) || (!!arrows.dataset.when && !holds(arrows.dataset.when)));
  }
  showZeros();
  showUnits();
}

function changeWayOfLoading(way) {
  if (way !== "shaft") moveToCycles();
  switchStatedAs();
  if (way === "shaft") moveToShaft();
}

function markStale(control) {
  if (control.closest("[data-quiet]")) return;
  document.querySelector(".stale")?.removeAttribute("hidden");
  document.querySelector(".results button[value=save]")?.setAttribute("disabled", "");
}

// What was said of one file's nodes and steps does not hold for another's.
function forgetOtherFile(name) {
  for (const group of all("[data-of-file]").filter((one) => ![name, ""].includes(one.dataset.ofFile))) {
    for (const control of group.querySelectorAll("input")) control.value = "";
    group.dataset.ofFile = "";
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.name === "file" && target.files.length) forgetOtherFile(target.files[0].name);
  if (target.name === "units") switchUnits(target.value);
  if (target.name === "stated_as") changeWayOfLoading(target.value);
  if (target.name === "material") document.getElementsByName("material.condition_assumed").forEach((one) => { one.value = ""; });
  refresh();
  markStale(target);
});

document.addEventListener("change", ({ target }) => {
  if (["material", "units"].includes(target.name)) all("[data-figures]").forEach(showStoredFigures);
});

document.addEventListener("keydown", (event) => {
  const group = event.key === "Enter" && event.target.matches("input") && event.target.closest("[data-enter]");
  if (!group) return;
  event.preventDefault();
  document.querySelector(`button[value="${group.dataset.enter}"]`).click();
});

document.addEventListener("click", async (event) => {
  const { target } = event;
  if (target.matches("[data-copy]")) {
    const text = target.previousElementSibling;
    getSelection().selectAllChildren(text);
    // Without HTTPS there is no clipboard API.
    const copied = await navigator.clipboard?.writeText(text.textContent).then(() => true, () => false);
    if (copied || document.execCommand("copy")) target.textContent = "Copied";
  } else if (target.matches("[data-field]")) {
    // The link of an error or an assumption goes to its field, or to the nearest group that is on the page.
    let path = target.dataset.field;
    while (path.includes(".") && !document.getElementById(path)) path = path.replace(/\.[^.]*$/, "");
    const place = document.getElementById(path);
    event.preventDefault();
    for (let fold = place?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    const control = place?.querySelector("input:not([type=radio], [type=hidden], :disabled)") ?? place?.querySelector("select") ?? place;
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "center" });
  }
});

document.addEventListener("submit", (event) => {
  const button = event.submitter;
  const hasFile = event.target.matches("[data-upload]") && [...event.target.querySelectorAll("[type=file]:enabled")].some((one) => one.files.length);
  if (!hasFile || button?.matches("[data-download]")) return;
  event.preventDefault();
  upload(event.target, button);
});

// A refused sign-in is the one page that answers a POST. This makes reloading it a plain visit.
history.replaceState(history.state, "");
addEventListener("pageshow", refresh);
if (new URLSearchParams(location.search).has("done")) forgetSent();
const restored = all("[data-keep]").flatMap(keepTyping);
restored.forEach(markStale);
refresh();
for (const redraw of all("[data-draws]").map(drawAsTyped)) if (restored.some((one) => !one.closest("[data-quiet]"))) redraw();
all("#sheet").forEach(keepPlace);
document.querySelector("[data-new] :is(input, select)")?.focus();
all("[data-suggest]").forEach(suggestMaterials);
all("[data-sortable]").forEach(makeSortable);
if (matchMedia("(max-width: 720px)").matches) all("[data-folds-on-phone]").forEach((fold) => { fold.open = false; });
