// Text reaches the page through `element` alone, and so never as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const TOKENS = /(?<comment>;.*)|(?<text>"(?:\\.|[^"])*"|'(?:\\.|[^'])*')|(?<offset>(?<=^ +)[\da-f]{4,}(?=  ))|(?<label>@\d+|block\d+)|(?<number>\d\w*)|[vt]\d+|\]\.kind|(?<word>[a-z.][\w.]*)|[^]/gi;

// The coloured pieces of a line of any stage. Its first word is the operation.
function highlight(line) {
  let words = 0;
  return Array.from(line.matchAll(TOKENS), ({ 0: token, groups }) => {
    const kind = groups.word ? !words++ && 'operation' : Object.keys(groups).find(name => groups[name]);
    return kind ? element('span', kind, token) : token;
  });
}

// The first index below `count` at which `isPast` holds, or `count`.
function partition(count, isPast) {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >> 1;
    if (isPast(middle)) count = middle; else low = middle + 1;
  }
  return low;
}
