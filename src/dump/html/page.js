const data = JSON.parse(document.getElementById('data').textContent);
const STAGES = [['ir', 'IR'], ['opt', 'Optimised IR'], ['clif', 'Cranelift IR'], ['asm', 'Assembly']];

const stages = STAGES.map(([id, title], index) => new StagePane(id, title, data.stages[index]));
const places = Int32Array.from(new Set(data.stages.flatMap(stage => stage.places))).filter(place => place >= 0).sort();
const source = new SourcePane(data, places, warmthOf(data.profile, data.source));
const panes = [source, ...stages];
let selected = null;
let pointed = null;

function point(span) {
  if (span?.from === pointed?.from && span?.to === pointed?.to) return;
  pointed = span;
  for (const pane of panes) pane.light('pointed', span);
}

// Every pane but the one where the choice was made brings its first counterpart into view.
function select(span, chooser) {
  selected = span;
  point(null);
  for (const pane of panes) {
    pane.light('selected', span);
    if (pane !== chooser) pane.moveTo(span ? pane.next(span) : -1, true);
  }
  const gone = span && stages.find(pane => pane.cursor < 0);
  const remark = !gone ? '' : gone.section.querySelector('.note') ? `: no code, or none that is listed, from ${gone.title} on`
    : gone === stages[0] ? ': no code of its own' : `: no line of its own in ${gone.title}, where it was merged or removed`;
  document.getElementById('status').textContent = span ? `${data.name}:${source.locate(span.from)}${remark}` : '';
}

function spanAt(pane, target) {
  const [command, row] = [target.closest('.command'), target.closest('.row')];
  return command ? { from: command.place, to: command.place + 1 } : row && pane.spanOf(row.index);
}

function press(pane, key) {
  const goTo = row => {
    pane.moveTo(Math.max(0, Math.min(pane.count - 1, row)));
    select(pane.count ? pane.spanOf(pane.cursor) : null, pane);
  };
  const shown = panes.filter(other => !other.section.hidden);
  const focus = by => shown[shown.indexOf(pane) + by]?.list.focus();
  const command = index => index in places && select({ from: places[index], to: places[index] + 1 });
  const action = {
    ArrowDown: () => goTo(pane.cursor < 0 ? pane.top : pane.cursor + 1),
    ArrowUp: () => goTo(pane.cursor < 0 ? pane.top : pane.cursor - 1),
    PageDown: () => goTo(pane.cursor + pane.page),
    PageUp: () => goTo(pane.cursor - pane.page),
    Home: () => goTo(0),
    End: () => goTo(pane.count),
    ArrowLeft: () => focus(-1),
    ArrowRight: () => focus(1),
    ',': () => command(source.commandFrom(selected?.from ?? 0) - 1),
    '.': () => command(source.commandFrom(selected ? selected.from + !selected.isRow : 0)),
    n: () => selected && pane.moveTo(pane.next(selected, pane.cursor), true),
    Escape: () => select(null),
  }[key];
  action?.();
  return Boolean(action);
}

for (const pane of panes) {
  document.getElementById('panes').append(pane.section);
  pane.light('selected', null);
  pane.list.addEventListener('pointermove', event => point(spanAt(pane, event.target)));
  pane.list.addEventListener('pointerleave', () => point(null));
  pane.list.addEventListener('click', ({ target }) => {
    pane.cursor = target.closest('.row')?.index ?? -1;
    select(spanAt(pane, target), pane);
  });
  pane.list.addEventListener('keydown', event => {
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.shiftKey);
    if (isPlain && press(pane, event.key)) event.preventDefault();
  });
  const toggle = Object.assign(element('button', '', pane.title), { ariaPressed: true });
  toggle.addEventListener('click', () => {
    pane.section.hidden = !pane.section.hidden;
    toggle.ariaPressed = !pane.section.hidden;
    pane.moveTo(pane.cursor, true);
  });
  document.getElementById('toggles').append(toggle);
}

document.getElementById('theme').addEventListener('click', () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = isDark ? 'light' : 'dark';
});

document.title = `${data.name} · esojit`;
document.getElementById('name').textContent = data.name;
document.getElementById('about').textContent = data.about;
for (const [notation, meaning] of data.legend) {
  document.getElementById('legend').append(element('dt', '', notation), element('dd', '', meaning));
}
if (data.profile) showProfile(data.profile, source, select);
for (const pane of panes) pane.draw();
source.list.focus();
