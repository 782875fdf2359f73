// A scan's Manhattan plot, and the region around a locus. ScanData.cs writes the data.

/**
 * @typedef {[position: number, height: number, marked: number]} Variant
 * @typedef {{ lead: string, gene: string | null, chromosome: number, position: number, height: number, start: number, end: number,
 *   first: number, last: number, points: Variant[] }} ScanLocus
 * @type {{ cut: number, top: number, capped: boolean, loci: ScanLocus[],
 *   chromosomes: { name: string, first: number, last: number, points: Variant[] }[] }}
 */
const scan = data;
const regionFigure = element("div", { id: "region" });
const scanStarts = [0];
scan.chromosomes.forEach(({ first, last }, c) => scanStarts.push(scanStarts[c] + last - first + 1));

/** @type {(chromosome: number, position: number) => number} */
const inGenome = (chromosome, position) => scanStarts[chromosome] + position - scan.chromosomes[chromosome].first;

/** @type {(plot: Plot, y: (height: number) => number) => void} */
const drawCut = (plot, y) => plot.level(y(scan.cut), colours.ink, { "stroke-dasharray": "4 3" });

/** @type {(first: number, last: number) => [number, string][]} */
const megabaseTicks = (first, last) => ticks(first, last, 10).map((tick) => [tick, `${tick / 1e6}`]);

/**
 * Every lead can be clicked. The strongest get their names first, each on the lowest line with room.
 * @type {(plot: Plot, y: (height: number) => number, edge: number, lines: number) => void}
 */
function nameLeads(plot, y, edge, lines) {
  const [halfLetter, mostLetters, mostNames] = [3.9, 20, 40];
  /** @type {[number, number][][]} */
  const taken = Array.from({ length: lines }, () => []);
  const marks = scan.loci.flatMap((locus, index) => {
    const x = plot.x(inGenome(locus.chromosome, locus.position));
    const name = (locus.gene ?? locus.lead).slice(0, mostLetters);
    const half = halfLetter * name.length + 2;
    const middle = Math.min(Math.max(x, half), Plot.width - half);
    const line = index < mostNames ? taken.findIndex((spans) => spans.every(([from, to]) => to < middle - half || from > middle + half)) : -1;
    const dot = plot.add("circle", { cx: x, cy: y(locus.height), r: 4.5, fill: colours.red, stroke: colours.ink, class: "lead-variant" });
    plot.name(dot, `Locus ${index + 1}: ${name}`);
    const own = [dot];
    if (line >= 0) {
      taken[line].push([middle - half, middle + half]);
      const level = edge - 8 - 14 * line;
      plot.line([[x, y(locus.height) - 5], [x, level + 3]], colours.grey, 0.6);
      const style = { "text-anchor": "middle", "font-style": locus.gene ? "italic" : "normal", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", class: "peak" };
      own.push(Object.assign(plot.add("text", { x: middle, y: level, ...style }), { textContent: name }));
    }

    for (const mark of own) {
      mark.style.cursor = "pointer";
      mark.addEventListener("click", () => chooseLocus(index));
    }

    return own;
  });

  // Names and dots go over the lines, and the strongest over the others.
  plot.svg.append(...marks.reverse());
}

function drawManhattan() {
  const lines = 3;
  const top = scan.loci.length > 0 ? 14 * lines + 10 : 10;
  const bottom = top + 260;
  const plot = new Plot(bottom + 44, [0, scanStarts[scanStarts.length - 1] || 1]);
  const y = plot.panel(top, bottom, 0, 1.04 * scan.top, "-log10 p");
  for (const marked of [0, 1]) {
    scan.chromosomes.forEach(({ points }, c) => {
      const own = points.filter((point) => point[2] === marked);
      const colour = marked ? colours.red : [colours.grey, colours.blue][c % 2];
      if (own.length > 0) plot.dots(own.map(([position, height]) => [plot.x(inGenome(c, position)), y(height)]), colour, 4);
    });
  }

  drawCut(plot, y);
  if (scan.chromosomes.length === 1) {
    const [{ name, first, last }] = scan.chromosomes;
    plot.axis(bottom, megabaseTicks(first, last + 1).map(([tick, label]) => [tick - first, label]), `Position on ${name} (Mb)`);
  } else {
    plot.axis(bottom, scan.chromosomes.map(({ name }, c) => [(scanStarts[c] + scanStarts[c + 1]) / 2, name.replace(/^chr/i, "")]), "Chromosome", 2);
  }

  const keys = scan.chromosomes.map(({ name }) => chromosomeKey(name));
  const at = (/** @type {Gene} */ gene, /** @type {number} */ position) => plot.x(inGenome(keys.indexOf(gene.chromosome), position));
  const isInScan = (/** @type {Gene} */ gene) => gene.end >= scan.chromosomes[keys.indexOf(gene.chromosome)].first && gene.start <= scan.chromosomes[keys.indexOf(gene.chromosome)].last;
  drawGenes(plot, searchedPlaces().filter(isInScan).map((gene) => ({ ...gene, from: at(gene, gene.start), to: at(gene, gene.end) })), []);
  nameLeads(plot, y, top, lines);
  const notes = [
    "The dashed line is the cut for loci.",
    scan.loci.length > 0 ? "Click a peak, or a row of the table, for the region around it." : "",
    scan.capped ? "Taller peaks are drawn at the top edge." : "",
  ];
  return plot.figure("Manhattan plot", notes.join(" ").trim());
}

/** @type {(locus: ScanLocus, index: number) => HTMLElement} */
function drawLocus(locus, index) {
  const [top, bottom] = [28, 248];
  const { name } = scan.chromosomes[locus.chromosome];
  const plot = new Plot(bottom + 42, [locus.first, locus.last]);
  plot.box(plot.x(locus.start), top, plot.x(locus.end), bottom, colours.faint, 0.7);
  const tallest = locus.points.reduce((most, [, height]) => Math.max(most, height), locus.height);
  const y = plot.panel(top, bottom, 0, 1.1 * tallest, "-log10 p");
  plot.legend([["this locus", colours.red], ["other variants", colours.grey]]);
  for (const marked of [0, 1]) {
    const own = locus.points.filter((point) => point[2] === marked);
    plot.dots(own.map(([position, height]) => [plot.x(position), y(height)]), marked ? colours.red : colours.grey, 6);
  }

  drawCut(plot, y);
  plot.add("circle", { cx: plot.x(locus.position), cy: y(locus.height), r: 5, fill: colours.red, stroke: colours.ink });
  plot.text(plot.x(locus.position), y(locus.height) - 9, locus.lead);
  plot.axis(bottom, megabaseTicks(locus.first, locus.last), `Position on ${name} (Mb)`);

  /** @type {(position: number) => number} */
  const within = (position) => plot.x(Math.min(Math.max(position, locus.first), locus.last));

  // One of the nearest genes may lie beyond the view, and is then named at its edge.
  const own = namesIn(tables.loci.cell(tables.loci.rows[index], "genes") ?? "NA");
  const inView = knownGenes.within({ chromosome: chromosomeKey(name), start: locus.first, end: locus.last });
  const beyond = own.filter((gene) => !inView.some((each) => each.name === gene)).flatMap((gene) => knownGenes.named(gene)?.places.filter((each) => each.chromosome === chromosomeKey(name)).slice(0, 1) ?? []);
  const spans = [...inView, ...beyond].map((gene) => ({ ...gene, from: within(gene.start), to: within(gene.end), strand: inView.includes(gene) ? gene.strand : null }));
  const omitted = drawGenes(plot, spans, own);
  const heading = `Locus ${index + 1}: ${name}:${count(locus.start)}-${count(locus.end)}`;
  return plot.figure(heading, `The locus is shaded. In a large scan, variants with p over 0.01 are thinned.${omitted}`);
}

/** @type {(index: number) => void} */
function chooseLocus(index) {
  address.set({ locus: index + 1 }, true);
  regionFigure.scrollIntoView({ block: "nearest" });
}

const scanFigure = element("div");
byId("explorer")?.append(scanFigure, regionFigure);
watchWithGenes([], () => scanFigure.replaceChildren(drawManhattan()));
watchWithGenes(["locus"], () => {
  const index = Number(address.get("locus")) - 1;
  if (scan.loci[index]) regionFigure.replaceChildren(drawLocus(scan.loci[index], index));
  else regionFigure.replaceChildren(index >= 0 ? `Only the ${scan.loci.length} strongest loci can be drawn.` : "");
});
if (scan.loci.length > 0) {
  Object.assign(tables.loci, { onClick: (/** @type {Row} */ row) => chooseLocus(row.index) });
  tables.loci.show();
}
