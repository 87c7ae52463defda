/* global document */
// Runs in the report. Only one page of rows is ever in the document, so any number of faults stays quick.
const PAGE = 100;
const byId = (id) => document.getElementById(id);
const { words, rows } = JSON.parse(byId('fault-data').textContent);
const [INSTANCE, PIN, NET, TYPE, STATUS, NOTE, VECTOR, MODULE] = [0, 1, 2, 3, 4, 5, 6, 7];
const word = (row, column) => words[row[column]];
const searchable = rows.map((row) =>
  `${word(row, INSTANCE)}/${word(row, PIN)} ${word(row, NET)} ${word(row, TYPE)} ${word(row, NOTE)}`.toLowerCase(),
);
let matching = rows;
let first = 0;

function draw() {
  const lines = matching.slice(first, first + PAGE).map((row) => {
    const line = document.createElement('tr');
    for (const column of [INSTANCE, PIN, NET, TYPE, STATUS, NOTE]) line.insertCell().textContent = word(row, column);
    line.cells[STATUS].className = word(row, STATUS);
    Object.assign(line.insertCell(), { className: 'number', textContent: row[VECTOR] || '' });
    return line;
  });
  byId('faults')
    .querySelector('tbody')
    .replaceChildren(...lines);
  const [from, to, total] = [first + 1, first + lines.length, matching.length].map((each) => each.toLocaleString('en'));
  byId('count').textContent = lines.length > 0 ? `${from}–${to} of ${total}` : 'no fault matches';
  byId('previous').disabled = first === 0;
  byId('next').disabled = first + PAGE >= matching.length;
}

function filter() {
  const terms = byId('search').value.toLowerCase().split(/\s+/);
  const [status, module] = [byId('status').value, byId('module').value];
  matching = rows.filter(
    (row, index) =>
      (status === '' || word(row, STATUS) === status) &&
      (module === '' || row[MODULE] === Number(module)) &&
      terms.every((term) => searchable[index].includes(term)),
  );
  first = 0;
  draw();
}

for (const id of ['search', 'status', 'module']) byId(id).addEventListener('input', filter);
for (const [id, step] of Object.entries({ previous: -PAGE, next: PAGE })) {
  byId(id).addEventListener('click', () => {
    first += step;
    draw();
  });
}
for (const button of document.querySelectorAll('button[data-module]')) {
  button.addEventListener('click', () => {
    byId('module').value = button.dataset.module;
    filter();
    byId('faults').scrollIntoView();
  });
}
filter();
