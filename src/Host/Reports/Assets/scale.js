// The vertical scale of a copy-number profile, and marks for what lies off it.

/**
 * A view takes in every segment's mean and nearly all points. The whole genome does too, unless a few deep deletions or
 * high amplifications would flatten everything else.
 * @param {[number, number] | null} usual The range that holds most of the sample's points, if it has any.
 * @param {number[]} means Of the segments in view, and the baseline.
 * @param {number[]} values Of the points in view.
 * @param {boolean} isZoomed
 * @returns {[number, number]}
 */
function profileRange(usual, means, values, isZoomed) {
  const mostFlattening = 2;
  const sorted = Float64Array.from(values).sort();
  const tail = Math.floor(sorted.length / 100);
  const wanted = sorted.length > 0 ? [...means, sorted[tail], sorted[sorted.length - 1 - tail]] : means;
  const [least, most] = [wanted.reduce((a, b) => Math.min(a, b), Infinity), wanted.reduce((a, b) => Math.max(a, b), -Infinity)];
  if (least > most) return usual ?? [-1, 1];
  const margin = 0.08 * (most - least) || 0.5;
  if (!usual) return [least - margin, most + margin];

  // Points are stored in 254 steps of the usual range, which would show in a much narrower one.
  const width = usual[1] - usual[0];
  const spare = Math.max(margin, (width / 3 - (most - least)) / 2);
  if (isZoomed) return [least - spare, most + spare];
  const [low, high] = [Math.min(least - margin, usual[0]), Math.max(most + margin, usual[1])];
  return high - low > mostFlattening * width ? usual : [low, high];
}

/**
 * Triangles at the panel's edge for points beyond it, and larger ones with their values for segments.
 * @param {Plot} plot
 * @param {(value: number) => number} y
 * @param {[number, number]} range
 * @param {{ x: number, value: number }[]} points
 * @param {{ x: number, value: number, colour: string }[]} segments
 * @returns {string} A sentence for the caption, if anything is off the scale.
 */
function markOffScale(plot, y, [low, high], points, segments) {
  const isOff = (/** @type {{ value: number }} */ { value }) => value < low || value > high;

  /** @type {(mark: { x: number, value: number }, size: number) => string} */
  const triangle = ({ x, value }, size) => `M${Math.round(x) - size} ${y(value)}h${2 * size}l${-size} ${(value > high ? -1.6 : 1.6) * size}z`;
  const [offPoints, offSegments] = [points.filter(isOff), segments.filter(isOff)];
  if (offPoints.length > 0) plot.add("path", { d: [...new Set(offPoints.map((point) => triangle(point, 2.5)))].join(""), fill: colours.grey, class: "off-scale" });

  /** @type {{ x: number, value: number }[]} */
  const labelled = [];
  const labelWidth = 34;
  for (const segment of offSegments.sort((a, b) => Math.abs(b.value) - Math.abs(a.value))) {
    const { x, value, colour } = segment;
    plot.name(plot.add("path", { d: triangle(segment, 4.5), fill: colour, class: "off-scale" }), `A segment at ${value}`);
    if (labelled.some((other) => other.value > high === value > high && Math.abs(other.x - x) < labelWidth)) continue;
    labelled.push(segment);
    plot.text(x, y(value) + (value > high ? 13 : -5), value.toFixed(1), { fill: colour, "font-weight": 700, stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", class: "off-value" });
  }

  if (offSegments.length > 0) return " Triangles mark what is off the scale, with a segment's mean. Zoom in to see it.";
  return offPoints.length > 0 ? " Triangles mark points off the scale." : "";
}
