// Sends a form with a file, shows progress, and goes to the answer.
export function upload(form, button) {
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
  request.upload.onload = () => say("Working…");
  request.onloadend = () => {
    form.ariaBusy = "false";
    const answer = request.responseURL && new URL(request.responseURL);
    if (answer && (answer.searchParams.has("draft") || request.status === 200) && answer.href !== location.href.split("#")[0]) return location.assign(`${answer}#result`);
    if (request.status === 200) return location.reload();
    say(request.response?.querySelector("main p")?.textContent ?? "The upload failed. Was the file changed after you chose it?", 0);
  };
  request.open("POST", button?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.pathname);
  request.responseType = "document";
  request.send(new FormData(form, button));
}
