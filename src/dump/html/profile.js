const sum = times => times.reduce((total, time) => total + time, 0);
const showTime = time => (time < 1000 ? `${time.toFixed(1)} ms` : `${(time / 1000).toFixed(2)} s`);

// Gives the share of the run that the innermost sampled loop round an offset took.
function warmthOf(profile, source) {
  if (!profile) return () => 0;
  // Code that is in no loop has only a start, so it stands for the rest of its line.
  const end = ({ first, last }) => (last > first ? last + 1 : source.indexOf('\n', first) + 1 || source.length);
  const spots = profile.spots.map(spot => ({ from: spot.first, to: end(spot), share: sum(spot.times) / sum(profile.total) }));
  spots.sort((one, other) => one.to - one.from - (other.to - other.from));
  return offset => spots.find(({ from, to }) => from <= offset && offset < to)?.share ?? 0;
}

// Fills the panel under the panes. `select` is given the span of an entry that is chosen.
function showProfile(profile, sourcePane, select) {
  const byId = id => document.getElementById(id);
  const total = sum(profile.total);
  const percent = time => `${(100 * time / total).toFixed(1)}%`;
  const entry = (figure, span, text) => {
    const button = element('button', '', element('b', '', figure), element('b', '', sourcePane.locate(span.from)), text);
    button.addEventListener('click', () => select(span));
    return button;
  };
  const fill = (id, entries, otherwise) => byId(id).append(...(entries.length ? entries : [element('small', '', otherwise)]));
  const swatch = activity => {
    const made = element('i');
    made.style.background = `var(--activity-${activity})`;
    return made;
  };

  if (!total) {
    byId('about').append('; the run ended before its first sample');
    return;
  }
  byId('profile').hidden = false;
  byId('duration').textContent = showTime(total);
  fill('spots', profile.spots.slice(0, 100).map(({ first, last, times, tiers }) => {
    const button = entry(percent(sum(times)), { from: first, to: last + 1 }, tiers);
    button.style.setProperty('--share', percent(sum(times)));
    return button;
  }), 'No loop ran for long enough to be sampled.');
  fill('decisions', profile.decisions.map(({ time, place, text }) => {
    const last = profile.spots.find(spot => spot.first === place)?.last ?? place;
    return entry(showTime(time), { from: place, to: last + 1 }, text);
  }), 'Nothing became hot, so the stepper ran it all.');

  for (const times of profile.timeline) {
    byId('timeline').append(element('div', 'slice', ...times.map((time, activity) => {
      const part = swatch(activity);
      part.style.flex = time / sum(times);
      return part;
    })));
  }
  for (const { time, text } of profile.decisions) {
    const tick = Object.assign(element('div', 'tick'), { title: `${showTime(time)}: ${text}` });
    tick.style.left = `${Math.min(100, 100 * time / (profile.slice * profile.timeline.length))}%`;
    byId('timeline').append(tick);
  }
  profile.total.forEach((time, activity) => {
    if (time) byId('activities').append(element('span', '', swatch(activity), `${profile.activities[activity]} ${percent(time)}`));
  });
}
