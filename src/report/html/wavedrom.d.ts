/** The part of the package that is used; it ships no types. */
declare module 'wavedrom' {
  const wavedrom: {
    renderAny(index: number, source: object, skin: unknown): unknown;
    readonly waveSkin: unknown;
    readonly onml: { stringify(tree: unknown): string };
  };
  export default wavedrom;
}
