// Opens a region's samples and genes under its row. RegionDetails.cs writes the data.
const regions = tables.results;
const palette = [colours.blue, colours.red, "#cc79a7", "#e69f00", "#56b4e9", colours.ink, colours.green, colours.grey];

// The place among evenly spaced sites of any position, such as a gene's end.
function placeAmong(positions, position) {
  const next = positions.findIndex((own) => own >= position);
  if (next < 0) return positions.length - 0.5;
  if (next === 0) return position < positions[0] ? -0.5 : 0;
  return next - (positions[next] - position) / (positions[next] - positions[next - 1]);
}

// The values hold, for each group, its mean at every site and then each of its samples.
function drawSamples(plot, y, values, sites) {
  const track = (k) => Array.from({ length: sites }, (_, site) => [plot.x(site), y(values[k * sites + site])]);
  let next = 0;
  const means = data.groups.map(({ samples }, g) => {
    const colour = palette[g % palette.length];
    const mean = track(next++);
    for (const name of samples) {
      const points = track(next++);
      const marks = plot.add("g", { class: "sample", opacity: 0.3 });
      plot.name(marks, name);
      plot.line(points, colour, 1);
      plot.dots(points, colour, 3);

      // A wider line, unseen, is easier to point at.
      plot.line(points, "transparent", 7);
      marks.append(...[...plot.svg.children].slice(-3));
    }

    return [mean, colour];
  });
  for (const [mean, colour] of means) {
    plot.line(mean, colour, 2.5, { "pointer-events": "none" });
    plot.dots(mean, colour, 7, { "pointer-events": "none" });
  }
}

function drawRegion(row, [steps, packedValues, packedEffects, threshold, stride = 1, ...gaps]) {
  const cell = (name) => regions.cell(row, name);
  const [effect, lower, upper] = data.headline.map((name) => Number(cell(name)));
  const positions = runningSums(steps);
  const values = decode(packedValues);
  const effects = decode(packedEffects);
  const top = 24;
  const plot = new Plot(top + 310, [-0.5, positions.length - 0.5]);
  const at = (position) => plot.x(placeAmong(positions, position));
  const half = (plot.x(1) - plot.x(0)) / 2;
  const [left, right] = [at(Number(cell("start"))) - half, at(Number(cell("end"))) + half];

  plot.box(left, top, right, top + 268, colours.faint, 0.7);
  plot.legend([...data.groups.map(({ name }, g) => [name, palette[g % palette.length]]), [Number.isNaN(lower + upper) ? data.estimate : `${data.estimate} and ${data.interval}`, colours.green]]);
  drawSamples(plot, plot.panel(top, top + 160, values.low, values.high, data.quantity), values.values, positions.length);

  const y = plot.panel(top + 176, top + 268, effects.low, effects.high, data.effect);
  if (!Number.isNaN(lower + upper)) plot.box(left, y(lower), right, y(upper), colours.green, 0.3);
  plot.level(y(0), colours.grey);
  if (threshold !== 0) plot.level(y(threshold), colours.ink, { "stroke-dasharray": "4 3" });
  plot.line([[left, y(effect)], [right, y(effect)]], colours.green, 2);
  plot.dots([...effects.values].map((value, site) => [plot.x(site), y(value)]), colours.ink, 5);
  for (const site of gaps) plot.line([[plot.x(site - 0.5), top], [plot.x(site - 0.5), top + 268]], colours.grey, 1, { "stroke-dasharray": "2 3", class: "gap" });
  plot.axis(top + 268, positions.map((position, site) => [site, count(position)]), `Position on ${cell("chrom")}, with sites evenly spaced`);

  // A gene whose promoter alone is in view lies at the edge, and one of a manifest has only its name.
  const own = namesIn(cell("genes") ?? "NA");
  const chromosome = chromosomeKey(cell("chrom"));
  const inView = knownGenes.within({ chromosome, start: positions[0], end: positions.at(-1) });
  const beside = knownGenes.within({ chromosome, start: positions[0] - data.promoter, end: positions.at(-1) + data.promoter }).filter((gene) => own.includes(gene.name));
  const placed = [...new Set([...inView, ...beside])].map(({ name, start, end, strand }) => ({ name, from: at(start), to: at(end), strand }));
  const unplaced = own.filter((name) => !placed.some((gene) => gene.name === name)).map((name) => ({ name, from: (left + right) / 2, to: (left + right) / 2, strand: null }));
  const omitted = drawGenes(plot, [...placed, ...unplaced], own);
  const thinned = stride > 1 ? ` The region has ${count(Number(cell("sites")))} sites, so one in ${stride} is drawn.` : "";
  return plot.figure(titleOf(row), `${namesOf(row)}${data.caption}${thinned}${omitted}`);
}

function titleOf(row) {
  const [chromosome, start, end] = ["chrom", "start", "end"].map((name) => regions.cell(row, name));
  return `${chromosome}:${count(Number(start))}${end === start ? "" : `–${count(Number(end))}`}`;
}

function namesOf(row) {
  return Object.entries({ genes: "Genes", promoters: "Promoters", probes: "Probes" })
    .filter(([name]) => (regions.cell(row, name) ?? "NA") !== "NA")
    .map(([name, label]) => `${label}: ${regions.cell(row, name).replaceAll(",", ", ")}. `)
    .join("");
}

regions.detail = (row) => {
  const detail = data.regions[row.index];
  const lacking = detail ? "It holds no site." : `To keep this file small, only the ${count(data.regions.length)} strongest regions have a plot.`;
  return detail?.length ? drawRegion(row, detail) : `${namesOf(row)}${lacking}`;
};
regions.show();
