// A longer line of the source takes several rows.
const ROW_LENGTH = 46;
const TENGWAR_HEIGHT = 46;
// How far the text of a command may reach from its place. The next command ends it in any case.
const MAX_REACH = 1000;
const COMMANDS = { brainfuck: /[-+]+|[<>]+|\.+|,+|[^]/uy, rowlang: /(?:([SBPR.,])\d*)(?:\1\d*)*|[^]\d*/uy, ringy: /[':].|[^]/uy, linguarcana: /.*/uy };
// Characters that would hide, or reorder the line.
const UNSAFE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

class SourcePane extends Pane {
  // `places` are those of all commands, in order. `warmth` gives the share of the time at an offset.
  constructor({ source, language, tengwar, widths }, places, warmth) {
    const tengwaFrom = offset => 3 * partition(tengwar.length / 3, index => tengwar[3 * index + 1] > offset);
    const [starts, lineStarts] = [[], []];
    for (let start = 0; start < source.length;) {
      const lineEnd = source.indexOf('\n', start) + 1 || source.length;
      lineStarts.push(start);
      while (start < lineEnd) {
        starts.push(start);
        if (lineEnd - start <= ROW_LENGTH + 3) { start = lineEnd; break; }
        // Between words if that is near, and never within a tengwa or a surrogate pair.
        const blank = source.slice(start, start + ROW_LENGTH).lastIndexOf(' ');
        start += blank > ROW_LENGTH - 14 ? blank + 1 : ROW_LENGTH;
        const tengwa = tengwaFrom(start);
        if (tengwar[tengwa] < start) start = tengwar[tengwa + 1];
        if (source.codePointAt(start - 1) > 0xFFFF) start++;
      }
    }
    starts.push(source.length);
    const tops = [0];
    for (let row = 1; row < starts.length; row++) {
      tops.push(tops[row - 1] + (tengwar[tengwaFrom(starts[row - 1])] < starts[row] ? TENGWAR_HEIGHT : ROW_HEIGHT));
    }
    super('source', 'Source', starts.length - 1, '', row => tops[row]);
    Object.assign(this, { source, tengwar, widths, places, warmth, starts, lineStarts, tengwaFrom, command: COMMANDS[language] });
    this.section.style.setProperty('--gutter', `${String(lineStarts.length).length}ch`);
    this.tally.textContent = `${lineStarts.length.toLocaleString('en')} lines`;
  }

  concerns(row, { from, to }) { return this.starts[row] < to && this.starts[row + 1] > from; }
  spanOf(row) { return { from: this.starts[row], to: this.starts[row + 1], isRow: true }; }
  lineOf(offset) { return partition(this.lineStarts.length, index => this.lineStarts[index] > offset); }
  commandFrom(offset) { return partition(this.places.length, index => this.places[index] >= offset); }

  // `LINE:COLUMN`, as messages give it.
  locate(offset) {
    const line = this.lineOf(offset);
    const before = this.source.slice(this.lineStarts[line - 1], offset);
    return `${line}:${before.length - (before.match(/[\uDC00-\uDFFF]/g)?.length ?? 0) + 1}`;
  }

  content(row) {
    const [start, line] = [this.starts[row], this.lineOf(this.starts[row])];
    const end = this.starts[row + 1] - (this.source[this.starts[row + 1] - 1] === '\n');
    const pieces = [element('span', 'gutter', this.lineStarts[line - 1] === start ? line : '')];
    for (let at = start; at < end;) {
      const [command, tengwa] = [this.commandFrom(at + 1) - 1, this.tengwaFrom(at)];
      const place = this.places[command];
      let stop = Math.min(end, this.places[command + 1] ?? end, this.tengwar[tengwa] ?? end);
      let piece, isCommand;
      if (this.tengwar[tengwa] === at) {
        stop = this.tengwar[tengwa + 1];
        piece = this.drawing(this.tengwar[tengwa + 2], this.source.slice(at, stop));
        // The front end makes one command of a run of like tengwar.
        isCommand = at - place < MAX_REACH;
      } else {
        const reach = this.reach(place);
        isCommand = reach > at;
        if (isCommand) stop = Math.min(stop, reach);
        stop = Math.max(stop, at + 1);
        const text = this.source.slice(at, stop).replaceAll('\t', ' ').replace(UNSAFE, '\uFFFD');
        piece = element('span', isCommand ? '' : 'prose', text);
      }
      pieces.push(isCommand ? this.asCommand(piece, place) : piece);
      at = stop;
    }
    return pieces;
  }

  asCommand(piece, place) {
    const warmth = Math.round(45 * Math.sqrt(this.warmth(place)));
    piece.classList.add('command');
    piece.classList.toggle('warm', warmth > 0);
    piece.style.setProperty('--warmth', `${warmth}%`);
    return Object.assign(piece, { place });
  }

  // Where the text of the command at a place ends.
  reach(place) {
    if (place === undefined || !this.command) return 0;
    this.command.lastIndex = 0;
    return place + (this.command.exec(this.source.slice(place, place + MAX_REACH))?.[0].length ?? 0);
  }

  // A tengwa that was typed by name keeps its name under it.
  drawing(index, text) {
    const [svg, use] = ['svg', 'use'].map(tag => document.createElementNS(document.getElementById('glyphs').namespaceURI, tag));
    use.setAttribute('href', `#glyph-${index}`);
    svg.setAttribute('viewBox', `-4 -50 ${this.widths[index] + 8} 74`);
    svg.append(use);
    return element('span', 'tengwa', svg, element('small', /^[ -~]+$/.test(text) ? '' : 'unseen', text));
  }

  paint() {
    super.paint();
    for (const command of this.rows.querySelectorAll('.command')) {
      for (const [kind, span] of Object.entries(this.spans)) {
        command.classList.toggle(kind, span?.to === span?.from + 1 && !span.isRow && command.place === span.from);
      }
    }
  }
}
