// Sends a form with a file, shows progress, and puts the answer in place. The chosen file stays chosen.
export function upload(form, button, started) {
  const status = form.querySelector(".progress");
  const [bar, words] = status.children;
  if (form.ariaBusy === "true") return;
  const request = new XMLHttpRequest();
  const say = (text, share) => {
    words.textContent = text;
    if (share === undefined) bar.removeAttribute("value");
    else bar.value = share;
  };

  form.ariaBusy = "true";
  status.hidden = false;
  say("Uploading…", 0);
  request.upload.onprogress = ({ loaded, total }) => say(`Uploading: ${Math.round((100 * loaded) / total)} %`, loaded / total);
  request.upload.onload = () => say("Working through the table…");
  request.onloadend = () => {
    const answer = request.response?.querySelector("main");
    form.ariaBusy = "false";
    if (!answer) return say("The upload failed. Is the file too large, or was it changed after you chose it?", 0);
    if (new URL(request.responseURL).pathname !== location.pathname) return location.assign(request.responseURL);
    answer.querySelector("#file")?.replaceWith(form.querySelector("#file"));
    document.querySelector("main").replaceWith(answer);
    started();
    document.getElementById("result")?.focus({ preventScroll: true });
    document.getElementById("result")?.scrollIntoView();
  };
  request.open("POST", form.getAttribute("action") ?? location.pathname);
  request.responseType = "document";
  request.send(new FormData(form, button));
}
