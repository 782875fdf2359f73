// Reads a stretch of a genome as people write or paste it.

const locusPattern = (() => {
  const position = String.raw`(\d{1,3}(?:,\d{3})+|\d{1,3}(?:\s\d{3}){2,}|\d+(?:\.\d+)?)(?:\s?([km])b?|\s?bp)?`;
  const until = String.raw`(\s*(?:[-–—:]|\.\.)\s*|\s+to\s+|\s+)`;
  return new RegExp(String.raw`^([^\s:,;]+)(\s*:\s*|\s+)${position}(?:${until}${position})?(?![^\s,;])`, "i");
})();

/**
 * The locus that a text starts with: chr21:38,071,433-38,122,218, chr21 38071433 38122218, chr21:38080000, or
 * chr21:38.08Mb, which stands for all that rounds to it.
 * @param {string} text
 * @param {(name: string) => boolean} isChromosome Without a colon, only a chromosome starts a locus.
 * @returns {{ place: Place, text: string, likeBed: boolean } | null}
 */
function leadingLocus(text, isChromosome) {
  const match = text.match(locusPattern);
  if (!match) return null;
  const [whole, name, joint, from, fromUnit, until, to, toUnit] = match;
  const unit = (/** @type {string | undefined} */ letter) => (letter ? (letter.toLowerCase() === "k" ? 1e3 : 1e6) : 1);
  const bases = (/** @type {string} */ digits, /** @type {string | undefined} */ letter) => Number(digits.replace(/[,\s]/g, "")) * unit(letter);
  const first = bases(from, fromUnit ?? toUnit);
  const half = to || !fromUnit ? 0 : unit(fromUnit) / 10 ** (from.split(".")[1]?.length ?? 0) / 2;
  const place = { chromosome: chromosomeKey(name), start: first - half, end: to ? bases(to, toUnit) : first + half };

  // "1 2 3" is three chromosomes.
  const leastPosition = 100;
  const hasColon = joint.includes(":");
  if (!hasColon && !(isChromosome(name) && place.end >= leastPosition)) return null;
  return { place, text: whole, likeBed: !hasColon && until?.trim() === "" };
}

/**
 * The places of pasted BED lines, whose starts count from 0. A pasted row of one site, whose start is its end, stays itself.
 * @type {(text: string, isChromosome: (name: string) => boolean) => { place: Place, text: string }[]}
 */
const bedLoci = (text, isChromosome) =>
  [...text.matchAll(/(?<!\S)(\S+)\t(\d+)\t(\d+)(?!\S)/g)]
    .filter(([, name], line) => line === 0 || isChromosome(name))
    .map(([, name, start, end]) => ({
      place: { chromosome: chromosomeKey(name), start: Number(start) + Number(start !== end), end: Number(end) },
      text: `${name} ${start} ${end}`,
    }));
