/** The shapes of what the server sends. */

/** `<iri>`, `_:label`, `"text"`, `"text"@tag` or `"text"^^<iri>`, with nothing escaped. */
export type Term = string;

export interface Starter {
  title: string;
  remark: string;
  query: string;
}

export interface Overview {
  version: string;
  example: boolean;
  entailment: "owl" | "simple";
  answers: "exact" | "known";
  planner: string;
  planners: string[];
  prefixes: Record<string, string>;
  starters: Starter[];
}

export interface Entity {
  term: Term;
  kind: "class" | "object property" | "data property";
  label: string | null;
  stated: number;
  known: number | null;
  possible: number | null;
}

export interface Branch extends Entity {
  parents: number[];
  equivalents: number[];
  empty: boolean;
}

export interface Hierarchy {
  /** Whether checks may yet find more inclusions. */
  draft: boolean;
  branches: Branch[];
}

export interface Table {
  variables: string[];
  columns: (Term | null)[][];
  rows: number;
  shown: number;
}

export interface Step {
  pattern: number;
  position: number;
  atom: string;
  join: string;
  estimated_rows: number;
  rows: number;
  facts_checked: number;
  seconds: number;
}

export interface Plan {
  planner: string;
  entailment: "owl" | "simple";
  answers: "exact" | "incomplete" | "approximate";
  doubts: string[];
  seconds: number;
  planning_seconds: number;
  facts_checked: number;
  tableau_runs: number;
  patterns: { written: string[]; simplified: { atom: string; by: string; into: string[] }[] }[];
  steps: Step[];
}

export interface Answer extends Table {
  form: "SELECT" | "ASK" | "CONSTRUCT" | "DESCRIBE";
  plan: Plan;
}

export interface Axiom {
  text: string;
  file: string | null;
}

export interface Reasons {
  entailed: boolean;
  axioms: Axiom[];
  notes: string[];
}

export interface Fault {
  message: string;
  line: number;
  column: number;
}

export interface LoadedFile {
  location: string;
  syntax: string;
  triples: number;
  ontology: Term | null;
  imports: number[];
}

export interface Stats {
  triples: number;
  axioms?: number;
  classes?: number;
  properties?: number;
  individuals?: number;
  complete: boolean;
  named_graphs: { name: string; triples: number }[];
  warnings: string[];
}
