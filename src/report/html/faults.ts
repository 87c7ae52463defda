import { counted, grouped } from '../../diagnostics/wording.js';
import { coverageByModule, coverageByVector, moduleOf, type ModuleCoverage } from '../../fault/analysis.js';
import type { FaultCounts, FaultRecord, FaultResult } from '../../fault/result.js';
import { describeReasons, describeScope, REASON_WORDS, remarksOn, warningsOn } from '../fault-wording.js';
import { percent } from '../text/layout.js';
import { asset, Markup, markup, page, section, table } from './markup.js';

const STATUSES = ['detected', 'possible', 'undetected', 'untestable'] as const;
const SHOWN_MODULES = 2000;
const CURVE = { width: 520, height: 260, left: 44, right: 22, top: 10, bottom: 40 };

function bar(counts: FaultCounts): Markup {
  const parts = STATUSES.map(
    (status) =>
      markup`<i class="${status}" style="flex:${counts[status]}" title="${grouped(counts[status])} ${status}"></i>`,
  );
  return markup`<div class="bar">${parts}</div>`;
}

function headline(result: FaultResult): Markup {
  const { summary } = result;
  const figure = (value: string, label: string, kind = ''): Markup =>
    markup`<div><b class="${kind}">${value}</b><span>${label}</span></div>`;
  const reasons = (['undetected', 'untestable'] as const).flatMap((status) =>
    summary[status] > 0 ? [`Of the ${status}: ${describeReasons(summary, status)}.`] : [],
  );
  const figures = [
    figure(percent(summary.faultCoverage), 'fault coverage'),
    figure(percent(summary.testCoverage), 'test coverage'),
    figure(grouped(summary.faults), `faults in ${counted(summary.collapsed.faults, 'class', 'classes')}`),
    STATUSES.map((status) => figure(grouped(summary[status]), status, status)),
  ];
  const notes = [reasons.join(' '), remarksOn(result).join(' ')].map((note) => markup`<p class="faint">${note}</p>`);
  return markup`<section><div class="figures">${figures}</div>${bar(summary)}${notes}</section>`;
}

/** A long run is drawn against the logarithm of the vector, since nearly all of its gain comes early. */
function curve(result: FaultResult): Markup {
  const { width, height, left, right, top, bottom } = CURVE;
  const last = Math.max(result.vectors, 1);
  const logarithmic = last > 100;
  const share = (vector: number): number =>
    logarithmic ? Math.log(Math.max(vector, 1)) / Math.log(last) : vector / last;
  const across = (vector: number): string => (left + share(vector) * (width - left - right)).toFixed(1);
  const down = (coverage: number): string => (top + (1 - coverage / 100) * (height - top - bottom)).toFixed(1);
  const steps = new Map(
    coverageByVector(result).map(({ vector, faultCoverage }) => [across(vector), down(faultCoverage)]),
  );
  const path = `M${left} ${down(0)}${[...steps].map(([x, y]) => `H${x}V${y}`).join('')}H${across(last)}`;
  const ticks = logarithmic
    ? Array.from({ length: Math.floor(Math.log10(last)) + 1 }, (_, power) => 10 ** power)
    : [...new Set([0, 0.25, 0.5, 0.75, 1].map((part) => Math.round(part * last)))];
  const levels = [0, 25, 50, 75, 100].map(
    (level) => markup`<line x1="${left}" x2="${width - right}" y1="${down(level)}" y2="${down(level)}"/>
<text x="${left - 6}" y="${down(level)}" dy="4" text-anchor="end">${level}%</text>`,
  );
  const marks = ticks.map(
    (tick) =>
      markup`<text x="${across(tick)}" y="${height - bottom + 16}" text-anchor="middle">${grouped(tick)}</text>`,
  );
  return markup`<svg class="curve" viewBox="0 0 ${width} ${height}" role="img" aria-label="Fault coverage against vectors">${levels}${marks}
<text x="${width / 2}" y="${height - 4}" text-anchor="middle">vectors${logarithmic && ' (logarithmic)'}</text><path d="${path}"/></svg>`;
}

function noteOn({ reason, credited, looped }: FaultRecord): string {
  return [reason && REASON_WORDS[reason], credited && 'credited to shifting', looped && 'looped']
    .filter(Boolean)
    .join(', ');
}

/** Rows of indexes into one list of words, in the column order that `fault-table.js` names. */
function faultTable({ faults, summary }: FaultResult, modules: readonly ModuleCoverage[]): Markup {
  const words = new Map<string, number>();
  const word = (text: string): number => words.get(text) ?? words.set(text, words.size).size - 1;
  const places = new Map(modules.map(({ module }, place) => [module, place]));
  const rows = faults.map((fault) => [
    ...[fault.instance ?? '(port)', fault.pin, fault.net, fault.type, fault.status, noteOn(fault)].map(word),
    fault.vector ?? 0,
    places.get(moduleOf(fault)) ?? -1,
  ]);
  const data = new Markup(JSON.stringify({ words: [...words.keys()], rows }).replaceAll('<', '\\u003c'));
  const statuses = STATUSES.map(
    (status) => markup`<option${status === 'undetected' && summary.undetected > 0 && ' selected'}>${status}</option>`,
  );
  const choices = modules.map(({ module }, place) => markup`<option value="${place}">${module || '(top)'}</option>`);
  return markup`<section id="faults"><h2>Faults</h2><div class="controls">
<input id="search" type="search" placeholder="Search instances, pins, nets and reasons" aria-label="Search">
<select id="status" aria-label="Status"><option value="">any status</option>${statuses}</select>
<select id="module" aria-label="Module"><option value="">any module</option>${choices}</select>
<span id="count" class="faint" role="status"></span><button id="previous">Previous</button><button id="next">Next</button></div>
${table(['Instance', 'Pin', 'Net', 'Fault', 'Status', 'Note', '#First vector'], [])}</section>
<script id="fault-data" type="application/json">${data}</script>
<script type="module">${asset('fault-table.js')}</script>`;
}

export function faultsPage(result: FaultResult): string {
  const modules = coverageByModule(result).slice(0, SHOWN_MODULES);
  const rows = modules.map((each, place) => [
    markup`<button data-module="${place}">${each.module || '(top)'}</button>`,
    grouped(each.faults),
    grouped(each.undetected + each.possible),
    percent(each.faultCoverage),
    bar(each),
  ]);
  const byModule = section('By module, the worst first', table(['Module', '#Faults', '#Left', '#Coverage', ''], rows));
  return page(
    result.design,
    describeScope(result),
    warningsOn(result).map((warning) => markup`<p class="warning">${warning}</p>`),
    headline(result),
    markup`<div class="pair">${section('Coverage by vector', curve(result))}${byModule}</div>`,
    faultTable(result, modules),
  );
}
