// What is typed or chosen, and not yet sent, is kept in this browser. The service keeps what has been sent.
const DAYS = 30;
const OWNER = `${new URL("..", import.meta.url).pathname} ${document.body.dataset.user} `;

function files(mode, work) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("fatigue-service", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => resolve();
    opening.onsuccess = () => {
      const request = work(opening.result.transaction("files", mode).objectStore("files"));
      request.onsuccess = request.onerror = () => resolve(request.result);
    };
  });
}

// A browser may refuse to store anything, or so much.
function attempt(work) {
  try {
    return work();
  } catch {
    return null;
  }
}

// A tab's own typing comes first. That of the last tab is for one that has been closed.
const stores = () => attempt(() => [sessionStorage, localStorage]) ?? [];
const entryIn = (store, key) => attempt(() => JSON.parse(store.getItem(key)));

const typed = (form) => [...form.elements].filter((one) => one.name && !one.matches("button, [type=hidden], [type=file], [type=password]"));

function valuesOf(form) {
  const chosen = typed(form).filter((one) => one.type !== "radio" || one.checked);
  return Object.fromEntries(chosen.map((one) => [one.name, one.type === "checkbox" ? one.checked : one.value]));
}

function fill(form, values) {
  const inAddress = new URLSearchParams(location.search);
  for (const one of typed(form).filter(({ name }) => name in values && !inAddress.has(name))) {
    if (one.type === "radio") one.checked = one.value === values[one.name];
    else if (one.type === "checkbox") one.checked = values[one.name];
    else one.value = values[one.name];
  }
}

async function chooseAgain(input, key, name) {
  const file = await files("readonly", (store) => store.get(key));
  if (file?.name !== name) return;
  const transfer = new DataTransfer();
  transfer.items.add(file);
  input.files = transfer.files;
}

// With no draft in its address the form shows the user's latest, which another tab can replace. So while something is
// typed and not sent, the address says which one it was typed over.
function holdOnToDraft(form) {
  const address = new URL(location.href);
  if (address.searchParams.has("draft")) return;
  form.addEventListener("input", () => {
    address.searchParams.set("over", form.dataset.draft);
    history.replaceState(history.state, "", address);
  });
  form.addEventListener("submit", () => {
    address.searchParams.delete("over");
    history.replaceState(history.state, "", address);
  });
}

// A page that says "done" shows that the form which was last sent has been accepted.
export function forgetSent() {
  for (const store of stores()) {
    for (const key of Object.keys(store)) if (key.startsWith(OWNER) && entryIn(store, key)?.isSent) store.removeItem(key);
  }
}

// Returns the controls whose text differs from what the service sent.
export function keepTyping(form) {
  const key = OWNER + form.dataset.keep;
  const inputs = [...form.querySelectorAll("[type=file]")];
  const keyOf = (input) => `${key} ${input.name}`;
  const sent = valuesOf(form);
  const page = { draft: form.dataset.draft, path: location.pathname };
  const remember = (isSent) => {
    const chosen = Object.fromEntries(inputs.map((input) => [input.name, input.files[0]?.name]));
    const entry = { ...page, values: valuesOf(form), chosen, isSent, time: Date.now() };
    for (const store of stores()) attempt(() => store.setItem(key, JSON.stringify(entry)));
  };
  form.addEventListener("input", () => setTimeout(remember));
  if (form.dataset.keep === "calculator") holdOnToDraft(form);
  form.addEventListener("submit", () => remember(true));
  for (const input of inputs) input.addEventListener("change", () => files("readwrite", (store) => store.put(input.files[0], keyOf(input))));

  let kept = stores().map((store) => entryIn(store, key)).find(Boolean);
  const isOfThisPage = kept?.draft === page.draft && kept.path === page.path;
  const wasAccepted = kept?.isSent && !isOfThisPage;
  if (kept && (wasAccepted || Date.now() - kept.time > DAYS * 864e5)) {
    for (const store of stores()) if (entryIn(store, key)?.time === kept.time) store.removeItem(key);
    kept = null;
  }
  if (kept && isOfThisPage) fill(form, kept.values);
  const unsent = (input) => isOfThisPage && kept?.chosen?.[input.name];
  for (const input of inputs) {
    const fileName = unsent(input) || input.dataset.again;
    if (fileName) chooseAgain(input, keyOf(input), fileName);
    else if (!kept) files("readwrite", (store) => store.delete(keyOf(input)));
  }
  const now = valuesOf(form);
  return [...typed(form).filter(({ name }) => now[name] !== sent[name]), ...inputs.filter(unsent)];
}

// The form stays where it was, with its folds as they were.
export function keepPlace(sheet) {
  const folds = () => [...sheet.querySelectorAll("details")];
  const place = attempt(() => JSON.parse(sessionStorage.getItem("place")));
  if (place?.path === location.pathname) {
    folds().forEach((fold, at) => { fold.open ||= place.open[at]; });
    sheet.scrollTop = place.top;
  }
  addEventListener("pagehide", () => {
    const now = { path: location.pathname, top: sheet.scrollTop, open: folds().map((fold) => fold.open) };
    attempt(() => sessionStorage.setItem("place", JSON.stringify(now)));
  });
}
