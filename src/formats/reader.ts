import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { SourceFile } from '../diagnostics/source.js';
import type { Module } from '../netlist/design.js';

export type Corner = 'min' | 'typ' | 'max';

export interface DesignFile {
  readonly source: SourceFile;
  /** Given as a cell library: its modules are cells, and their problems count only if they are used. */
  readonly library: boolean;
}

export interface ReadContext {
  /** Which of a `min:typ:max` triple to keep. */
  readonly corner: Corner;
  /** Verilog macros that are defined at the start. */
  readonly defines: ReadonlyMap<string, string>;
  /** The module that the user named as the top, if any. */
  readonly top?: string;
  /** Takes warnings and notes. Errors are thrown. */
  report(diagnostic: Diagnostic): void;
}

export interface ReadModules {
  /** The modules of the netlist files. */
  readonly modules: Module[];
  /** The cells of the library files, and any that the format itself defines. */
  readonly cells: Module[];
  /** The top module's name, where the format states it. */
  readonly top?: string;
}

/** Reads all of a design's files of one format together, libraries first, since macros and primitives span files. */
export type DesignReader = (files: readonly DesignFile[], context: ReadContext) => ReadModules;
