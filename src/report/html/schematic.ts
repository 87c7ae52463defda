import { instance as startGraphviz, type Viz } from '@viz-js/viz';
import type { Loop } from '../../logic/loop-report.js';
import { Markup, markup } from './markup.js';

/** A larger loop takes too long to lay out, and its picture would say nothing. */
const DRAWN_GATES = 150;
const LOOP_COLOUR = '#c23b3b';
const SIDE_COLOUR = '#5d6878';
const FONT = { fontname: 'Helvetica', fontsize: 11 };

let graphviz: Promise<Viz> | undefined;

/** Graphviz reads backslashes and entities in labels. */
function label(...lines: string[]): string {
  return lines.map((line) => line.replaceAll('\\', '\\\\').replaceAll('&', '&amp;')).join('\\n');
}

/** The loop's gates and nets in red, and what feeds them from outside in grey. */
export async function schematic(
  { gates, nets }: Loop,
  values: readonly { net: string; value: string }[],
): Promise<Markup> {
  if (gates.length > DRAWN_GATES) return markup`<p class="faint">This loop is too large to draw.</p>`;
  const valueOf = new Map(values.map(({ net, value }) => [net, value]));
  const netLabel = (net: string): string => label(valueOf.has(net) ? `${net} = ${valueOf.get(net)}` : net);
  const instances = [...new Map(gates.map((gate) => [gate.instance, gate])).values()];
  const nodeOf = (name: string): string => `gate${instances.findIndex(({ instance }) => instance === name)}`;
  const outside = [...new Set(instances.flatMap(({ inputs }) => inputs.map(({ net }) => net)))].filter(
    (net) => !nets.includes(net),
  );
  const nodes = [
    ...instances.map(({ instance, type }) => ({
      name: nodeOf(instance),
      attributes: {
        label: label(instance, type),
        shape: 'box',
        style: 'rounded,filled',
        fillcolor: '#fdf1f1',
        color: LOOP_COLOUR,
      },
    })),
    ...outside.map((net, index) => ({
      name: `net${index}`,
      attributes: { label: netLabel(net), shape: 'plaintext', fontcolor: SIDE_COLOUR },
    })),
  ];
  const edges = instances.flatMap(({ instance, inputs }) =>
    inputs.flatMap(({ net }) => {
      const head = nodeOf(instance);
      if (outside.includes(net))
        return [{ tail: `net${outside.indexOf(net)}`, head, attributes: { color: SIDE_COLOUR } }];
      const attributes = { label: netLabel(net), color: LOOP_COLOUR, fontcolor: LOOP_COLOUR };
      return gates
        .filter((gate) => gate.net === net)
        .map((driver) => ({ tail: nodeOf(driver.instance), head, attributes }));
    }),
  );
  // A long ring would not fit across the page.
  const graphAttributes = { rankdir: instances.length > 4 ? 'TB' : 'LR', ranksep: 0.15 };
  const graph = { graphAttributes, nodeAttributes: FONT, edgeAttributes: FONT, nodes, edges };
  const picture = (await (graphviz ??= startGraphviz())).renderString(graph, { format: 'svg' });
  return markup`<div class="picture">${new Markup(picture.slice(picture.indexOf('<svg')).replace(/<title>.*?<\/title>/g, ''))}</div>`;
}
