// Redraws the shaft as its form is typed in. The service draws it, so that it is the picture of the report.
const PAUSE = 200;

export function drawAsTyped(figure) {
  const form = figure.closest("form");
  const [image, caption] = figure.children;
  let timer;
  let isBusy = false;
  let isBehind = false;

  async function redraw() {
    isBehind = isBusy;
    if (isBusy) return;
    isBusy = true;
    const body = new URLSearchParams(new FormData(form));
    const reply = await fetch(figure.dataset.draws, { method: "POST", body }).catch(() => null);
    const drawn = reply?.ok && !reply.redirected ? await reply.json() : { note: "It could not be drawn. Calculate to see why." };
    image.hidden = !drawn.image;
    Object.assign(image, drawn.image);
    caption.textContent = drawn.note;
    isBusy = false;
    if (isBehind) redraw();
  }

  function soon() {
    document.getElementById("result").prepend(figure);
    clearTimeout(timer);
    timer = setTimeout(redraw, PAUSE);
  }

  form.addEventListener("input", ({ target }) => target.closest("[data-quiet]") || soon());
  return soon;
}
