import wavedrom from 'wavedrom';
import type { Waveform } from '../../logic/simulation-result.js';
import { escapeText, Markup, markup } from './markup.js';

/** In hexadecimal where that is shorter and loses nothing. */
function busLabel(bits: string): string {
  if (bits.length <= 4 || /[XZ]/.test(bits)) return bits;
  return `0x${BigInt(`0b${bits}`)
    .toString(16)
    .padStart(Math.ceil(bits.length / 4), '0')}`;
}

function symbolOf(value: string): string {
  return value.length === 1 || /^(X+|Z+)$/.test(value) ? value[0].toLowerCase() : '=';
}

/** A column for each moment, so that a glitch is as easy to see as a cycle. */
export function wavePicture({ times, signals }: Pick<Waveform, 'times' | 'signals'>): Markup {
  // WaveDrom reads markup in labels, so it gets stand-ins of about the same width, and the text goes in afterwards.
  const texts: string[] = [];
  const standIn = (text: string): string => `@${texts.push(text) - 1}@`.padEnd(text.length, 'd');
  let widest = times.reduce((most, time) => Math.max(most, time.length), 0);
  const signal = signals.map(({ name, values }) => {
    const symbols = values.map((value, moment) => (value === values[moment - 1] ? '.' : symbolOf(value)));
    const labels = values.filter((_, moment) => symbols[moment] === '=').map(busLabel);
    widest = labels.reduce((most, label) => Math.max(most, label.length), widest);
    return { name: standIn(name), wave: symbols.join(''), data: labels.map(standIn) };
  });
  const source = {
    signal,
    head: { tick: [[...times, ''].map(standIn).join(' ') + ' '] },
    config: { hscale: Math.min(Math.ceil(widest / 4), 8) },
  };
  const picture = wavedrom.onml
    .stringify(wavedrom.renderAny(0, source, wavedrom.waveSkin))
    .replace(/@(\d+)@d*/g, (_, index: string) => escapeText(texts[Number(index)]));
  // A shadow root keeps the picture's styles and ids to itself.
  return markup`<div class="picture"><template shadowrootmode="open">${new Markup(picture)}</template></div>`;
}
