"use strict";
// What every report has. The other scripts follow this one in the same element.
const byId = (id) => document.getElementById(id);
const count = (n) => n.toLocaleString("en");

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// chr21, Chr21 and 21 are one chromosome.
const chromosomeKey = (name) => name.toLowerCase().replace(/^chr/, "");
