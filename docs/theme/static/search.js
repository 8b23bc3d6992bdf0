"use strict";
// Ranks the records of search_index.py. A title or a row's label counts far more than the text.

const MOST_SHOWN = 40;
const EXCERPT = 220;
// What each word of the query is worth in the title, by the kind of record.
const IN_TITLE = { page: 12, section: 7, name: 3, row: 0 };
const AS_LABEL = { row: 8, name: 9 };

const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

// A long word also finds its other forms, but a number or a letter only itself.
const fits = (word, wanted) => word === wanted || (/^\D{4}/.test(wanted) && word.startsWith(wanted));

function scoreOf(record, query) {
  const [title, text] = [wordsOf(record.kind === "row" ? "" : record.title), wordsOf(record.text)];
  let score = wordsOf(record.key ?? "").join() === query.join() ? AS_LABEL[record.kind] : 0;
  for (const wanted of query) {
    const isInTitle = title.some((word) => fits(word, wanted));
    const count = text.filter((word) => fits(word, wanted)).length;
    if (!isInTitle && !count) return 0;
    score += (isInTitle ? IN_TITLE[record.kind] + 1 / title.length : 0) + Math.log1p(count);
  }
  // Among equal rows, that of the longest table comes first, as such tables are for looking up.
  return score + (record.rows ?? 0) / 1000;
}

// The text around the first word that was asked for, with all such words marked.
function excerptOf(text, query) {
  const isWanted = (word) => query.some((wanted) => fits(word.toLowerCase(), wanted));
  const first = [...text.matchAll(/[\p{L}\p{N}]+/gu)].find(([word]) => isWanted(word))?.index ?? 0;
  const start = first < EXCERPT / 2 ? 0 : text.indexOf(" ", first - EXCERPT / 3) + 1;
  const excerpt = document.createElement("p");
  excerpt.append(start ? "… " : "");
  for (const piece of text.slice(start, start + EXCERPT).split(/([\p{L}\p{N}]+)/u)) {
    const mark = Object.assign(document.createElement("mark"), { textContent: piece });
    excerpt.append(isWanted(piece) ? mark : piece);
  }
  excerpt.append(start + EXCERPT < text.length ? " …" : "");
  return excerpt;
}

function search(asked) {
  const query = wordsOf(asked);
  const scored = RECORDS.map((record) => [query.length && scoreOf(record, query), record]);
  const best = new Map();
  for (const [, record] of scored.filter(([score]) => score).sort((a, b) => b[0] - a[0])) {
    if (!best.has(record.link)) best.set(record.link, record);
  }
  const places = best.size === 1 ? "1 place has" : `${best.size} places have`;
  document.getElementById("count").textContent = `${places} “${asked}”.`;
  for (const { page, title, link, text } of [...best.values()].slice(0, MOST_SHOWN)) {
    const name = page === title ? page : `${page} › ${title}`;
    const anchor = Object.assign(document.createElement("a"), { href: link, textContent: name });
    const item = document.getElementById("results").appendChild(document.createElement("li"));
    item.append(anchor, excerptOf(text, query));
  }
}

search(new URLSearchParams(location.search).get("q") ?? "");
