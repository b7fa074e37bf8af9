// A short list is all in the document, where the browser's search finds it. Of a longer one, only what is in view.
const MAX_WHOLE_ROWS = 1000;
// Browsers refuse elements that are much taller. Beyond this, a pixel of scrolling passes more than a pixel of rows.
const MAX_HEIGHT = 8e6;
const ROW_HEIGHT = 20;

// A scrolling list of rows. A span is a range of the source, `{from, to}`, and each subclass says which rows it concerns.
class Pane {
  // `y` gives the top of a row, in pixels.
  constructor(id, title, count, note, y = row => row * ROW_HEIGHT) {
    Object.assign(this, { title, count, y, cursor: -1, first: 0, spans: {} });
    this.rows = element('div', 'rows');
    const sheet = element('div', 'sheet', this.rows);
    this.height = Math.min(y(count), MAX_HEIGHT);
    sheet.style.height = `${this.height}px`;
    this.list = Object.assign(element('div', 'list', sheet), { tabIndex: 0, role: 'listbox', ariaLabel: title });
    this.tally = element('small');
    this.section = element('section', '', element('h2', '', title, this.tally), note && element('div', 'note', note), this.list);
    this.section.id = id;
    this.list.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.list);
  }

  // Pixels of rows for each pixel of scrolling.
  get gearing() {
    const view = this.list.clientHeight;
    return this.height < MAX_HEIGHT ? 1 : (this.y(this.count) - view) / (this.height - view);
  }

  get page() { return Math.max(1, Math.floor(this.list.clientHeight / ROW_HEIGHT)); }
  get scrolled() { return this.list.scrollTop * this.gearing; }
  get top() { return partition(this.count, row => this.y(row) >= this.scrolled); }

  draw() {
    const isWhole = this.count <= MAX_WHOLE_ROWS;
    const first = isWhole ? 0 : Math.max(0, this.top - 8);
    const count = isWhole ? this.count : Math.min(this.count - first, this.page + 16);
    this.rows.style.top = `${this.list.scrollTop + this.y(first) - this.scrolled}px`;
    if (first === this.first && count === this.rows.children.length) return;
    this.first = first;
    this.rows.replaceChildren(...Array.from({ length: count }, (_, index) => {
      const row = Object.assign(element('div', 'row', ...this.content(first + index)), { role: 'option' });
      row.style.setProperty('--row', `${this.y(first + index + 1) - this.y(first + index)}px`);
      return Object.assign(row, { id: `${this.section.id}-${first + index}`, index: first + index });
    }));
    this.paint();
  }

  // Lights the rows of a span as 'pointed' or as 'selected'.
  light(kind, span) {
    this.spans[kind] = span;
    this.paint();
  }

  paint() {
    for (const row of this.rows.children) {
      row.ariaSelected = row.index === this.cursor;
      for (const [kind, span] of Object.entries(this.spans)) {
        row.classList.toggle(kind, Boolean(span) && this.concerns(row.index, span));
      }
    }
    this.list.setAttribute('aria-activedescendant', this.cursor < 0 ? '' : `${this.section.id}-${this.cursor}`);
  }

  // The first row of a span that comes after a row, going round at the end; or -1.
  next(span, after = -1) {
    for (let step = 1; step <= this.count; step++) {
      if (this.concerns((after + step) % this.count, span)) return (after + step) % this.count;
    }
    return -1;
  }

  // Scrolls so that the cursor's row is in view: just so, or with room to read on.
  moveTo(row, withRoom) {
    this.cursor = row;
    const [view, top, bottom] = [this.list.clientHeight, this.y(row), this.y(row + 1)];
    const room = withRoom ? view / 4 : 0;
    if (row >= 0 && (top < this.scrolled || bottom + room > this.scrolled + view)) {
      this.list.scrollTop = Math.ceil((withRoom || top < this.scrolled ? top - room : bottom - view) / this.gearing);
    }
    this.draw();
    this.paint();
  }
}

class StagePane extends Pane {
  constructor(id, title, { text, places, note }) {
    super(id, title, places.length, note);
    Object.assign(this, { lines: text.split('\n'), places: Int32Array.from(places) });
  }

  content(row) { return highlight(this.lines[row]); }
  concerns(row, { from, to }) { return this.places[row] >= from && this.places[row] < to; }
  spanOf(row) { return this.places[row] >= 0 ? { from: this.places[row], to: this.places[row] + 1 } : null; }

  light(kind, span) {
    super.light(kind, span);
    const shown = this.spans.pointed ?? this.spans.selected;
    let lit = 0;
    for (let row = 0; shown && row < this.count; row++) lit += this.concerns(row, shown);
    this.tally.textContent = `${shown ? `${lit.toLocaleString('en')} of ` : ''}${this.count.toLocaleString('en')} lines`;
  }
}
