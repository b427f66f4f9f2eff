// What the reader has chosen. A view names the choices that it depends on, and is drawn again
// when one of them changes.

const state = { selected: DATA.selected, held: null };
const views = [];

function view(choices, redraw) {
  views.push({ choices, redraw });
}

function choose(changes) {
  const changed = Object.keys(changes).filter((name) => state[name] !== changes[name]);
  Object.assign(state, changes);
  for (const { choices, redraw } of views) {
    if (choices.some((name) => changed.includes(name))) redraw();
  }
}

function drawAll() {
  for (const { redraw } of views) redraw();
}

onNewWidth(drawAll);
