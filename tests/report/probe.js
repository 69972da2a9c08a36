// Put at the top of a report by the tests. Replaces the page with lines that say what it showed.

const findings = [];
addEventListener("error", (event) => findings.push(`error: ${event.message}`));
addEventListener("securitypolicyviolation", (event) => findings.push(`error: ${event.blockedURI}`));

// Counts the pixels that have one of the page's colours.
function inked(canvas, name) {
  const ink = channels(name);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    count += data[i + 3] > 128 && ink.every((value, k) => Math.abs(data[i + k] - value) < 30);
  }
  return count;
}

function describe(label) {
  for (const figure of document.querySelectorAll("figure")) {
    const [title, , readout, steps] = [...figure.firstChild.children].map((part) => part.textContent);
    const canvas = figure.querySelector("canvas");
    const drawn = ["estimate", "reference", "scan", "dense"].some((name) => inked(canvas, name));
    findings.push(`${label}: ${title} = ${readout}${drawn ? "" : " (blank)"}`);
    if (steps) findings.push(`  ${steps}`);
  }
  if (byId("replay").hidden) return;
  const shown = ["wall", "scan", "estimate"].filter((name) => inked(byId("map"), name) > 20);
  findings.push(`${label}: ${byId("state").textContent}; ${byId("moment").textContent}`);
  findings.push(`${label}: map shows ${shown.join(", ")}`);
}

function probe() {
  for (const line of document.querySelectorAll("h1, .notice, #facts div, footer")) {
    findings.push(line.textContent);
  }
  dispatchEvent(new Event("beforeprint"));
  describe("last");
  if (!byId("replay").hidden) {
    byId("follow").click();
    byId("slider").value = 0;
    byId("slider").dispatchEvent(new Event("input"));
    describe("first");
  }
  findings.push(`${document.querySelectorAll("img, b").length} injected elements`);
}

addEventListener("load", () => {
  try {
    probe();
  } catch (error) {
    findings.push(`error: ${error}`);
  }
  document.documentElement.textContent = findings.join("\n");
});
