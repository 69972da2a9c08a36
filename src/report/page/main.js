function showReport(data) {
  const localization = data.kind === "localization";
  document.title = `${data.title} · Motes`;
  document.body.className = data.kind;
  byId("kind").textContent = localization ? "Motes localization report" : "Motes filter report";
  byId("title").textContent = data.title;
  for (const { label, text } of data.facts) {
    const fact = append(byId("facts"), "div");
    append(fact, "dt", "", label);
    append(fact, "dd", "", text);
  }
  if (!data.complete) notice("The run ended early. This is what it had done by then.");
  (localization ? showLocalization : showSeries)(data, data.columns.map(decodeColumn));

  const thinned = `Each plotted point stands for ${formatNumber(data.stride)} ` +
    `${localization ? "scans" : "rows"}. It has their last value; a band or a stripe has their extremes.`;
  byId("footer").textContent = `Made by Motes ${data.version}. ${data.stride > 1 ? thinned : ""}`;
}

showReport(JSON.parse(byId("data").textContent));
