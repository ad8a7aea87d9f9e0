// What the named material has stored stands in grey in the fields that would override it.
export async function showStoredFigures(input) {
  const query = new URLSearchParams({ name: input.value, in: input.form.elements.units?.value });
  const reply = await fetch(`${input.dataset.figures}?${query}`).catch(() => null);
  const figures = reply?.ok && !reply.redirected ? await reply.json() : {};
  if (query.get("name") !== input.value) return;
  for (const control of input.form.querySelectorAll('[name^="material."]')) {
    const stored = figures[control.name];
    if (control.matches("select")) control.options[0].text = stored ? `${stored} (stored)` : "–";
    else control.placeholder = stored ?? "";
  }
}

// A combobox that finds materials as their name is typed.
export function suggestMaterials(input) {
  const list = document.getElementById(input.getAttribute("aria-controls"));
  let active = -1;

  function mark(index) {
    active = index;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", at === index));
    input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function show(materials) {
    list.replaceChildren(...materials.map(({ name, about }, index) => {
      const option = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, role: "option", textContent: name });
      option.dataset.name = name;
      option.append(Object.assign(document.createElement("small"), { textContent: about }));
      return option;
    }));
    list.hidden = !materials.length;
    input.setAttribute("aria-expanded", !list.hidden);
    mark(-1);
  }

  function choose(option) {
    input.value = option.dataset.name;
    show([]);
    input.form.dispatchEvent(new Event("input"));
    showStoredFigures(input);
  }

  input.addEventListener("input", async () => {
    const typed = input.value;
    const reply = typed.trim() && await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(typed)}`).catch(() => null);
    const materials = reply?.ok && !reply.redirected ? await reply.json() : [];
    if (input.value === typed && document.activeElement === input) show(materials);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const count = list.children.length;
    if (list.hidden) return;
    if (step) mark((Math.max(active, step < 0 ? 0 : -1) + step + count) % count);
    else if (event.key === "Enter" && active >= 0) choose(list.children[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show([]));
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const option = event.target.closest("li");
    if (option) choose(option);
  });
}
