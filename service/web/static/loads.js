// The loads of a turning shaft, and those of any part.
const control = (name) => document.getElementsByName(name)[0];
const TERMS = { steady: ["mean", "amplitude"], on_and_off: ["max", "min"], reversing: ["amplitude", "mean"] };
const MODES = { bending: "shaft.moment", torsion: "shaft.torque", axial: "shaft.thrust" };

export const isLoaded = (mode) => [MODES[mode], `cycle.${mode}:value1`, `cycle.${mode}:value2`].map(control).some((one) => one && !one.disabled && one.value.trim());

// Going on to other loads starts from the shaft's.
export function carryShaftOver() {
  const modes = Object.keys(MODES);
  const hasCycles = modes.some((mode) => [1, 2].some((slot) => control(`cycle.${mode}:value${slot}`).value.trim()));
  for (const mode of hasCycles ? [] : modes.filter((one) => control(MODES[one]).value.trim())) {
    const terms = TERMS[mode === "torsion" ? control("shaft.duty").value : "steady"];
    [control(MODES[mode]).value, "0"].forEach((value, at) => {
      control(`cycle.${mode}:term${at + 1}`).value = terms[at];
      control(`cycle.${mode}:value${at + 1}`).value = value;
    });
    control("rotating").value = "true";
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
