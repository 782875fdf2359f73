// The genes that the run knew, for searches and figures. GeneList.cs writes them.

/** @typedef {{ chromosome: string, start: number, end: number }} Place Its chromosome is a chromosomeKey. */
/** @typedef {Place & { name: string, strand: number }} Gene */

/** @type {(text: string) => string} */
const searchKey = (text) => text.normalize("NFC").toLowerCase();

const knownGenes = (() => {
  /** @type {{ placed: (string | number)[][], others: string[] }} */
  const { placed, others } = JSON.parse(byId("gene-list")?.textContent ?? '{ "placed": [], "others": [] }');

  /** @type {Map<string, { name: string, places: Gene[] }>} */
  const byName = new Map(others.map((name) => [searchKey(name), { name, places: [] }]));

  /** @type {Map<string, Gene[]>} */
  const byChromosome = new Map();
  for (const list of placed) {
    const chromosome = chromosomeKey(String(list[0]));

    /** @type {Gene[]} */
    const own = [];
    for (let at = 1, start = 0; at < list.length; at += 4) {
      start += Number(list[at + 1]);
      const gene = { name: String(list[at]), chromosome, start, end: start + Number(list[at + 2]), strand: Number(list[at + 3]) };
      const entry = byName.get(searchKey(gene.name)) ?? { name: gene.name, places: [] };
      entry.places.push(gene);
      byName.set(searchKey(gene.name), entry);
      own.push(gene);
    }

    byChromosome.set(chromosome, own);
  }

  return {
    count: byName.size,
    named: (/** @type {string} */ word) => byName.get(searchKey(word)),
    within: (/** @type {Place} */ { chromosome, start, end }) => (byChromosome.get(chromosome) ?? []).filter((gene) => gene.start <= end && gene.end >= start),
    beginning: (/** @type {string} */ word) => [...byName].filter(([key]) => key.startsWith(searchKey(word))).map(([, { name }]) => name),
  };
})();

/** @type {() => string[]} The genes that any table is being searched for. */
const searchedGenes = () => [...new Set(Object.values(tables).flatMap((table) => table.search?.genes ?? []))];

/** @type {() => Gene[]} */
const searchedPlaces = () => searchedGenes().flatMap((name) => knownGenes.named(name)?.places ?? []);

/**
 * Draws now, and whenever the genes that are searched for change.
 * @type {(keys: string[], draw: () => void) => void}
 */
function watchWithGenes(keys, draw) {
  let drawn = "";
  address.watch([...keys, ...Object.keys(tables).map((id) => `${id}.q`)], () => {
    const wanted = JSON.stringify([keys.map(address.get), searchedGenes()]);
    if (wanted !== drawn) draw();
    drawn = wanted;
  });
}

/**
 * Adds a track of genes under a plot. Those that were searched for, and the result's own, get as many lines as they need.
 * The others are drawn where there is room.
 * @param {Plot} plot
 * @param {{ name: string, from: number, to: number, strand: number | null }[]} inView With their ends in pixels. One
 *   whose strand is null has no known place, and gets only its name.
 * @param {string[]} own
 * @returns {string} A sentence for the caption, if some were left out.
 */
function drawGenes(plot, inView, own) {
  const [halfLetter, lineHeight, usualLines, mostOthers] = [4, 22, 3, 40];
  const searched = new Set(searchedGenes());
  const rank = (/** @type {{ name: string }} */ { name }) => (searched.has(name) ? 0 : own.includes(name) ? 1 : 2);
  const top = plot.height;

  /** @type {[number, number][][]} */
  const lines = [];
  let drawn = 0;
  for (const gene of inView.filter((each) => rank(each) < 2 || inView.length <= mostOthers).sort((a, b) => rank(a) - rank(b))) {
    const { name, from, to, strand } = gene;
    const label = `${Number(strand) < 0 ? "← " : ""}${name}${Number(strand) > 0 ? " →" : ""}`;
    const half = halfLetter * (label.length + 1);
    const middle = Math.min(Math.max((from + to) / 2, half), Plot.width - half);
    const [left, right] = [Math.min(from, middle - half), Math.max(to, middle + half)];
    let line = lines.findIndex((spans) => spans.every(([start, end]) => end < left || start > right));
    if (line < 0 && rank(gene) === 2 && lines.length >= usualLines) continue;
    if (line < 0) line = lines.push([]) - 1;
    lines[line].push([left, right]);
    drawn++;

    const y = top + lineHeight * line;
    if (strand !== null) plot.box(from, y + 14, to, y + 18, colours.ink, rank(gene) === 2 ? 0.35 : 0.8);
    if (strand !== null && rank(gene) === 0) plot.band(from, to);
    plot.text(middle, y + 11, label, { "font-style": "italic", "font-weight": rank(gene) === 0 ? 700 : 400, class: "gene" });
  }

  plot.grow(lineHeight * lines.length);
  return drawn < inView.length ? ` ${count(drawn)} of the ${count(inView.length)} genes in view are drawn. Add one to the search to see it.` : "";
}
