"use strict";
const byId = (id) => document.getElementById(id);

function add(parent, tag, text, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }, properties));
}

// Splits as a POSIX shell does, at blanks outside quotes. Nothing is expanded.
function shellWords(text) {
  const words = [];
  const piece = /\s+|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)/gy;
  let read = 0;
  let inWord = false;
  for (const [whole, single, double, escaped, bare] of text.matchAll(piece)) {
    const part = single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? bare;
    if (part !== undefined) words.push(inWord ? words.pop() + part : part);
    inWord = part !== undefined;
    read += whole.length;
  }
  if (read < text.length) throw new Error("Pasted options: a quote does not close.");
  return words;
}

// An option without a value is a flag. None may replace a field's value, or another option's.
function addOptions(form, text, labelOf) {
  const filled = new Set(form.keys());
  const words = shellWords(text);
  while (words.length > 0) {
    const word = words.shift();
    const [, spelled, joined] = word.match(/^--([^=]+)(?:=(.*))?$/) ?? [];
    const name = spelled?.replaceAll("_", "-");
    if (!name) throw new Error(`Pasted options: '${word}' is not an option. Put quotes around a value with spaces.`);
    const takesNext = joined === undefined && words.length > 0 && !words[0].startsWith("--");
    if (filled.has(name)) throw new Error(`“${labelOf(name)}” is filled in, and is also among the pasted options. Keep one of the two.`);
    if (form.has(name)) throw new Error(`“${labelOf(name)}” is twice among the pasted options. Give it once, with commas between several values.`);
    form.set(name, takesNext ? words.shift() : joined ?? "true");
  }
}
