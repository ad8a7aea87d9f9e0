// The loads of a turning shaft, and those of any part.
const control = (name) => document.getElementsByName(name)[0];
const TERMS = { steady: ["mean", "amplitude"], on_and_off: ["max", "min"], reversing: ["amplitude", "mean"] };
const MODES = { bending: "shaft.moment", torsion: "shaft.torque", axial: "shaft.thrust" };

export const isLoaded = (mode) => [MODES[mode], `cycle.${mode}:value1`, `cycle.${mode}:value2`].map(control).some((one) => one && !one.disabled && one.value.trim());

const cycleOf = (mode) => [1, 2].map((slot) => ({ term: control(`cycle.${mode}:term${slot}`), figure: control(`cycle.${mode}:value${slot}`) }));
const isTyped = (mode) => cycleOf(mode).some(({ figure }) => figure.value.trim());

// The loads move with the choice of how to give them. Those that cannot move stay in sight.
export function moveToCycles() {
  const modes = Object.keys(MODES);
  for (const mode of modes.some(isTyped) ? [] : modes.filter((one) => control(MODES[one]).value.trim())) {
    const terms = TERMS[mode === "torsion" ? control("shaft.duty").value : "steady"];
    const figures = [control(MODES[mode]).value, "0"];
    cycleOf(mode).forEach(({ term, figure }, at) => {
      term.value = terms[at];
      figure.value = figures[at];
    });
    control(MODES[mode]).value = "";
    control("rotating").value = "true";
  }
}

// The duty and the figure of a cycle that is one of a turning shaft's.
function asOnShaft(mode) {
  const typed = Object.fromEntries(cycleOf(mode).map(({ term, figure }) => [term.value, figure.value.trim()]));
  const isZero = (term) => /^0( |$)/.test(typed[term] ?? "x") || (typed[term] === "" && term !== "min");
  const duty = (mode === "torsion" ? Object.keys(TERMS) : ["steady"]).find((one) => typed[TERMS[one][0]] && isZero(TERMS[one][1]));
  return duty && { mode, duty, figure: typed[TERMS[duty][0]] };
}

export function moveToShaft() {
  const loads = Object.keys(MODES).filter(isTyped).map(asOnShaft);
  if (!loads.every(Boolean) || Object.values(MODES).some((name) => control(name).value.trim())) return;
  for (const { mode, duty, figure } of loads) {
    control(MODES[mode]).value = figure;
    if (mode === "torsion") control("shaft.duty").value = duty;
    cycleOf(mode).forEach((one) => { one.figure.value = ""; });
  }
}

// Of a mean and an amplitude, a blank one is zero and shows it. Of other terms it is not.
export function showZeros() {
  for (const cycle of document.querySelectorAll(".cycle:not([data-partial])")) {
    const terms = [...cycle.querySelectorAll(":scope > select")];
    const isPair = terms.map((one) => one.value).sort().join() === "amplitude,mean";
    for (const term of terms) {
      const isZero = isPair && (term.value === "mean" || !term.name.startsWith("blocks."));
      term.nextElementSibling.firstElementChild.placeholder = isZero ? "0" : "";
    }
  }
}
