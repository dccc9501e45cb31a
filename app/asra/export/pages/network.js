// The page states an age, so one that is left open must not keep it.
const REFRESH_MS = 30000;
setInterval(async () => {
  const response = document.hidden ? null : await fetch(besidePage("report")).catch(() => null);
  if (!response?.ok) return;
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  fresh.querySelector("noscript").remove();
  document.querySelector("main").replaceWith(fresh.querySelector("main"));
}, REFRESH_MS);
