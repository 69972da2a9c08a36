// The page of `motes run`.

function namesOf({ names, total }, noun) {
  const shown = names.length;
  if (shown < total) notice(`Showing the first ${shown} of ${formatNumber(total)} ${noun}s.`);
  return names.map((name, index) => name || `${noun} ${index}`);
}

const shorten = (name, length) => (name.length > length ? `${name.slice(0, length - 1)}…` : name);

function stripeNames({ names, lastNames, total, group }, noun) {
  return names.map((name, index) => {
    const [first, last] = [index * group, Math.min((index + 1) * group, total) - 1];
    if (first === last) return shorten(name || `${noun} ${first}`, 24);
    if (!name) return `${noun}s ${first} to ${last}`;
    return `${shorten(name, 14)} to ${shorten(lastNames[index], 14)}`;
  });
}

function addBeliefPlot(data, timeline, stripes, [likeliest, probability, equals]) {
  const { names, group } = data.states;
  const noun = data.kind === "cells" ? "cell" : "state";
  const readout = (row) => {
    const index = likeliest.value[row];
    if (!Number.isFinite(index)) return "–";
    const name = (group > 1 ? data.likeliestNames[row] : names[index]) || `${noun} ${index}`;
    const ties = equals.value[row] > 0 ? `, tied with ${formatNumber(equals.value[row])} more` : "";
    return `most likely ${name}: ${formatNumber(probability.value[row], 3)}${ties}`;
  };
  const ofGroup = `${noun === "cell" ? "highest probability in" : "probability of"} each group`;
  const hint = group > 1 ? `${ofGroup} of ${group} ${noun}s` : `probability of each ${noun}`;
  const style = { title: "Belief", hint, wide: true };
  new BeliefPlot(timeline, stripes, stripeNames(data.states, noun), readout, style);
}

// A discrete model's observation is a number from 0, which is not its name even for a die.
function observationStyle({ names, total }) {
  if (names.length === 0) return { hint: total > 0 ? "observed, by its number from 0" : "observed" };
  const format = (index) => shorten(names[index] ?? "", 24);
  return { hint: "observed", format, range: [0, total - 1] };
}

// A vague prior makes the first bands so wide that they would flatten the rest, so they are cut.
function bandRange(column) {
  const widths = column.high.map((high, row) => high - column.low[row]).filter(Number.isFinite);
  const margin = 2 * widths.sort()[Math.floor(widths.length * 0.75)];
  const [least, most] = extent({ low: column.value, high: column.value });
  const [low, high] = extent(column);
  return [Math.max(low, least - margin), Math.min(high, most + margin)];
}

function showSeries(data, columns) {
  const timeline = new Timeline(data, "row");
  const states = columns.splice(0, data.states.names.length);
  if (data.kind !== "estimate") {
    addBeliefPlot(data, timeline, states, columns.slice(-3));
  } else {
    const stateNames = namesOf(data.states, "state");
    const style = { hint: "mean ± 1.96 standard deviations", band: true, wide: states.length === 1 };
    states.forEach((state, i) =>
      new ValuePlot(timeline, state, { title: stateNames[i], range: bandRange(state), ...style }));
  }
  for (const title of namesOf(data.observations, "observation")) {
    const style = { title, dots: true, colour: "reference", ...observationStyle(data.outcomes) };
    new ValuePlot(timeline, columns.shift(), style);
  }
  const [likelihood, effective] = columns;
  new ValuePlot(timeline, likelihood, { title: "Log-likelihood of each row", colour: "scan" });
  if (hasValues(effective)) {
    const range = [0, extent(effective)[1]];
    new ValuePlot(timeline, effective, { title: "Effective sample size", range, colour: "dense" });
  }
}
