// Conveniences. Every page works without them.
import { suggestMaterials } from "./suggestions.js";
import { showUnits, switchStatedAs, switchUnits } from "./units.js";
import { upload } from "./upload.js";

const all = (selector) => [...document.querySelectorAll(selector)];

// data-when="name=a,b|other=c" shows an element, and sends its fields, only while a control has such a value.
function holds(condition) {
  return condition.split("|").some((one) => {
    const [name, values] = one.split("=");
    const controls = [...document.getElementsByName(name)];
    const control = controls.find((each) => each.checked) ?? controls[0];
    return !control || values.split(",").includes(control.value);
  });
}

function refresh() {
  for (const element of all("[data-when]")) element.toggleAttribute("hidden", !holds(element.dataset.when));
  for (const control of all("[data-when] :is(input, select, textarea)")) control.disabled = !!control.closest("[data-when][hidden]");
  for (const fold of all("[data-open-when]")) {
    const [name, value] = fold.dataset.openWhen.split("=");
    if (document.getElementsByName(name)[0]?.value === value) fold.open = true;
  }
  for (const arrows of all("[data-loaded]")) {
    const loaded = all(`input[name^="cycle.${arrows.dataset.loaded}:"]`).some((input) => input.value.trim());
    arrows.toggleAttribute("hidden", !loaded || (!!arrows.dataset.when && !holds(arrows.dataset.when)));
  }
  showUnits();
}

function start() {
  refresh();
  all("[data-suggest]").forEach(suggestMaterials);
}

document.addEventListener("input", ({ target }) => {
  if (target.name === "units") switchUnits(target.value);
  if (target.name === "stated_as") switchStatedAs(target.value);
  refresh();
  if (!target.closest("[data-quiet]")) document.querySelector(".stale")?.removeAttribute("hidden");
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
    const control = place?.querySelector("input:not([type=radio], :disabled)") ?? place?.querySelector("select") ?? place;
    control?.focus({ preventScroll: true });
    control?.scrollIntoView({ block: "center" });
  }
});

document.addEventListener("submit", (event) => {
  const button = event.submitter;
  if (!event.target.matches("[data-upload]") || button?.value === "switch" || button?.matches("[data-download]")) return;
  event.preventDefault();
  upload(event.target, button, start);
});

addEventListener("pageshow", refresh);
start();
