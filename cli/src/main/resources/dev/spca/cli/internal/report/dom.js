"use strict";
// Users' text enters the page only as text nodes, and the charts only as labels.

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

function table(headings, rows) {
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return element("table", "", line("th", headings), ...rows.map((cells) => line("td", cells)));
}

function card(title, caption, content, className = "") {
  return element("section", `card ${className}`, element("h3", "", title), element("p", "", caption), content);
}

/** A row or grid of the cards that exist; nothing if none does. */
function group(className, ...cards) {
  return cards.some(Boolean) && element("div", className, ...cards);
}

const count = (n) => n.toLocaleString("en-US");
const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;
const signed = (value) => (value < 0 ? "−" : "+") + Math.abs(value).toFixed(Math.abs(value) < 0.1 ? 3 : 2);

const moment = (time) => `${new Date(time).toISOString().replace("T", " ").replace(/(\.000)?Z/, "")} UTC`;
const roundPercent = (share) => `${precise(100 * share)}%`;
const precise = (value) => number(value, 5);

function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return Number(value.toPrecision(digits - 1)).toExponential();
  return value.toLocaleString("en-US", size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}
