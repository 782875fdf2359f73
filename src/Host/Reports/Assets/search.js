// Searches a table. A name matches only itself. Words of one kind are alternatives, as in a list of genes, and a row
// must match every kind, as in "gain chr2".

/** @typedef {{ index: number, cells: string[] }} Row */
/** @typedef {{ row: Row, column: number, name: string | null }} Hit A name of null stands for the whole cell. */
/** @typedef {"absent" | "gene" | "unknown" | "unclear" | "part"} Doubt */
/** @typedef {{ text: string, kind: string, hits: Hit[], doubt: Doubt | null }} Term */

const geneColumns = ["genes", "promoters", "gene"];

/** Columns whose names stand for places, and so are alternatives to genes and loci. */
const placeColumns = [...geneColumns, "probes", "id", "lead", "name"];

/** @type {(cell: string) => string[]} The names in a cell such as "A,B and 30 more". */
const namesIn = (cell) => (cell === "NA" ? [] : cell.replace(/ and [\d,]+ more$/, "").split(",").map((name) => name.trim()));

/** A table's names and places, by which its rows are found. */
class TableIndex {
  /** @param {{ names: string[], types: string[], rows: Row[] }} table */
  constructor({ names, types, rows }) {
    this.columns = names;
    this.types = types;
    this.rows = rows;

    /** @type {Map<string, Hit[]>} */
    this.names = new Map();

    /** @type {Map<string, Row[]>} */
    this.chromosomes = new Map();
    this.chrom = names.indexOf("chrom");
    this.start = names.indexOf(names.includes("start") ? "start" : "pos");
    this.end = names.includes("end") ? names.indexOf("end") : this.start;

    /** @type {<T>(lists: Map<string, T[]>, key: string, item: T) => unknown} */
    const add = (lists, key, item) => lists.get(key)?.push(item) ?? lists.set(key, [item]);
    names.forEach((heading, column) => {
      if (types[column] !== "text" && types[column] !== "flag") return;
      const isList = geneColumns.includes(heading) || heading === "probes";
      for (const row of rows) {
        const cell = row.cells[column];
        if (column === this.chrom) add(this.chromosomes, chromosomeKey(cell), row);
        if (!isList) add(this.names, searchKey(cell), { row, column, name: null });
        if (isList || cell.includes(",")) for (const name of namesIn(cell)) add(this.names, searchKey(name), { row, column, name });
      }
    });
  }

  /** @type {(place: Place, gene?: string) => Hit[]} */
  overlapping({ chromosome, start, end }, gene) {
    const column = gene && this.columns.includes("genes") ? this.columns.indexOf("genes") : this.start;
    return (this.chromosomes.get(chromosome) ?? [])
      .filter(({ cells }) => Number(cells[this.start]) <= end && Number(cells[this.end]) >= start)
      .flatMap((row) => (gene ? [column] : [this.chrom, this.start, this.end]).map((own) => ({ row, column: own, name: gene ?? null })));
  }

  /**
   * Samples and ids that hold a word. A part never ends inside a number, so rs12 does not find rs123. Genes are never
   * found by a part, since one gene's name is often inside another's.
   * @type {(word: string) => Hit[]}
   */
  holding(word) {
    const part = new RegExp(`${/^\d/.test(word) ? "(?<!\\d)" : ""}${searchKey(word).replace(/[^\p{L}\p{N}]/gu, "\\$&")}${/\d$/.test(word) ? "(?!\\d)" : ""}`);
    return [...this.names].flatMap(([key, hits]) => (part.test(key) ? hits.filter(({ column }) => !geneColumns.includes(this.columns[column])) : []));
  }

  /** @type {(digits: string) => Hit[]} */
  numbered(digits) {
    return this.types.flatMap((type, column) => (type === "whole" ? this.rows.filter(({ cells }) => cells[column] === digits).map((row) => ({ row, column, name: null })) : []));
  }
}

class Search {
  /**
   * @param {string} text
   * @param {() => TableIndex} own The index of the table that is searched. An empty search builds none.
   * @param {() => TableIndex[]} all Those of the whole page, any of which makes a name known.
   */
  constructor(text, own, all) {
    this.own = own;
    this.all = all;

    /** @type {string[]} */
    this.genes = [];
    this.terms = text.trim() ? this.read(text) : [];

    /** @type {Map<Row, { kinds: Set<string>, hits: Hit[] }>} */
    this.found = new Map();
    for (const { kind, hits } of this.terms) {
      for (const hit of hits) {
        const entry = this.found.get(hit.row) ?? { kinds: new Set(), hits: [] };
        entry.kinds.add(kind);
        entry.hits.push(hit);
        this.found.set(hit.row, entry);
      }
    }

    this.kinds = new Set(this.terms.map(({ kind }) => kind)).size;
  }

  /** @type {(row: Row) => boolean} */
  matches(row) {
    return (this.found.get(row)?.kinds.size ?? 0) === this.kinds;
  }

  /**
   * A row's cell, with what matched in it marked and put first.
   * @type {(row: Row, column: number) => HTMLElement}
   */
  cell(row, column) {
    const text = row.cells[column];
    const hits = this.found.get(row)?.hits.filter((hit) => hit.column === column) ?? [];
    if (hits.length === 0) return element("td", { textContent: text, title: text });
    const names = [...new Set(hits.map(({ name }) => name ?? text))];
    const others = namesIn(text).filter((name) => !names.includes(name) && !names.includes(text));
    const rest = others.length > 0 ? [",", element("span", { textContent: others.join(",") + (text.match(/ and [\d,]+ more$/) ? ",…" : "") })] : [];
    const marks = names.flatMap((name) => [",", element("mark", { textContent: name })]).slice(1);
    const parts = this.own().types[column] === "whole" && !names.includes(text) ? [`${text} in `, ...marks] : [...marks, ...rest];
    return element("td", { className: "match", title: text }, ...parts);
  }

  /**
   * Why words found nothing, or found only parts of names.
   * @type {(matching: number) => string[]}
   */
  notes(matching) {
    const [mostNamed, mostSuggested] = [8, 5];
    const hasGenes = knownGenes.count > 0 || this.own().columns.includes("genes");

    /** @type {Record<Doubt, (words: string, first: string) => string>} */
    const sentences = {
      unclear: (words) => `Not understood: ${words}. Write a locus as chr1:1000-2000, with the lower position first.`,
      unknown: (words, first) => {
        const like = knownGenes.beginning(first).slice(0, mostSuggested);
        if (!hasGenes) return `Not in this table: ${words}.${this.own().chrom < 0 ? "" : " This run had no file of genes, so it cannot be searched by gene."}`;
        return `Unknown: ${words}. No gene of this run, and no name in this table, is spelled so.${like.length > 0 ? ` Genes that begin so: ${like.join(", ")}.` : ""}`;
      },
      gene: (words) => `Known, but in no row of this table: ${words}.`,
      absent: (words) => `No row has ${words}.`,
      part: (words) => `No name is exactly ${words}, so names that contain it are shown.`,
    };
    const notes = Object.entries(sentences).flatMap(([doubt, sentence]) => {
      const words = this.terms.filter((term) => term.doubt === doubt).map(({ text }) => text);
      const more = words.length > mostNamed ? ` and ${count(words.length - mostNamed)} more` : "";
      return words.length > 0 ? [sentence(words.slice(0, mostNamed).map((word) => `“${word}”`).join(", ") + more, words[0])] : [];
    });
    return notes.length === 0 && matching === 0 && this.kinds > 1 ? ["Each word has rows, but no row has them all."] : notes;
  }

  /** @type {(name: string) => boolean} */
  isChromosome(name) {
    return /^(chr\w+|\d\d?|[xy]|mt)$/i.test(name) || this.all().some((index) => index.chromosomes.has(chromosomeKey(name)));
  }

  /** @type {(name: string) => boolean} */
  isKnown(name) {
    return knownGenes.named(name) !== undefined || this.all().some((index) => index.names.has(searchKey(name)));
  }

  /**
   * Takes from the front of the text the longest of a known name, which may hold spaces, a locus and a word.
   * @type {(text: string) => Term[]}
   */
  read(text) {
    const isChromosome = (/** @type {string} */ name) => this.isChromosome(name);
    const terms = bedLoci(text, isChromosome).map((locus) => this.locusTerm(locus));
    if (terms.length > 0) return terms;

    // Several words may together be a part of one name, such as a region of the brain.
    const whole = text.trim();
    if (whole.includes(" ") && !this.isKnown(whole) && !whole.split(/\s+/).some((word) => this.isKnown(word)) && this.own().holding(whole).length > 0) return [this.wordTerm(whole)];

    const longestName = 200;
    let inBedLine = false;
    for (let rest = text; (rest = rest.replace(/^[\s,;]+/, "")); ) {
      const ends = [...rest.slice(0, longestName).matchAll(/[^\s,;]+/g)].map((match) => match.index + match[0].length);
      const name = ends.map((end) => rest.slice(0, end)).reverse().find((phrase) => this.isKnown(phrase)) ?? "";
      const word = rest.match(/^\d{1,3}(,\d{3})+(?![^\s,;])|^[^\s,;]+/)?.[0] ?? rest;
      const locus = leadingLocus(rest, isChromosome);
      let taken = name.length > word.length ? name : word;
      if (locus && locus.text.length >= taken.length) {
        taken = locus.text;
        inBedLine = locus.likeBed;
        terms.push(this.locusTerm(locus));
      } else if (!inBedLine || (taken === name && /\p{L}/u.test(name))) {
        // A BED line's name, score and strand are not searched for.
        terms.push(this.wordTerm(taken));
      }

      rest = rest.slice(taken.length);
    }

    return terms;
  }

  /** @type {(locus: { place: Place, text: string }) => Term} */
  locusTerm({ place, text }) {
    if (place.start > place.end) return { text, kind: "place", hits: [], doubt: "unclear" };

    // An id may look like a locus.
    const hits = [...this.own().overlapping(place), ...(this.own().names.get(searchKey(text)) ?? [])];
    return { text, kind: "place", hits, doubt: hits.length > 0 ? null : "absent" };
  }

  /** @type {(text: string) => Term} */
  wordTerm(text) {
    const index = this.own();
    const exact = index.names.get(searchKey(text)) ?? [];
    const kindOf = (/** @type {Hit} */ { column }) => (placeColumns.includes(index.columns[column]) ? "place" : index.columns[column]);

    /** @type {(kind: string, hits: Hit[], doubt?: Doubt) => Term} */
    const term = (kind, hits, doubt = "absent") => ({ text, kind, hits, doubt: hits.length > 0 ? null : doubt });
    const gene = knownGenes.named(text);
    const geneName = gene?.name ?? exact.find(({ column }) => geneColumns.includes(index.columns[column]))?.name;

    // A sample may be called after a gene, and is then what the table's reader means.
    if (geneName && exact.every((hit) => kindOf(hit) === "place")) {
      this.genes.push(geneName);
      return term("place", [...exact, ...(gene?.places ?? []).flatMap((place) => index.overlapping(place, geneName))], "gene");
    }

    const onChromosome = (index.chromosomes.get(chromosomeKey(text)) ?? []).map((row) => ({ row, column: index.chrom, name: null }));
    if (onChromosome.length > 0) return term("chrom", [...onChromosome, ...exact]);
    if (exact.length > 0) return term(kindOf(exact[0]), exact);
    if (index.chrom >= 0 && this.isChromosome(text)) return term("chrom", []);
    if (this.isKnown(text)) return term(this.kindElsewhere(text), []);

    const numbered = /^[\d,]+$/.test(text) ? index.numbered(text.replaceAll(",", "")) : [];
    if (numbered.length > 0) return term("number", numbered);
    const parts = index.holding(text);
    if (parts.length > 0) return { text, kind: kindOf(parts[0]), hits: parts, doubt: "part" };
    return term("place", [], /:|^[\d\W]+$/.test(text) ? "unclear" : "unknown");
  }

  /**
   * The kind of a name that only another table has, such as a sample without a changepoint.
   * @type {(name: string) => string}
   */
  kindElsewhere(name) {
    const [heading] = this.all().flatMap((index) => index.names.get(searchKey(name))?.slice(0, 1).map(({ column }) => index.columns[column]) ?? []);
    return placeColumns.includes(heading) ? "place" : heading;
  }
}
