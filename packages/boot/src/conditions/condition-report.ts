/** What one condition found. */
export interface ConditionOutcome {
  /** The annotation, such as `@ConditionalOnBean`. */
  readonly condition: string;
  readonly matched: boolean;
  readonly message: string;
}

/** What was applied, and why or why not. */
export class ConditionReport {
  /** By `Class` or `Class#method`, in the order of evaluation. */
  readonly outcomes = new Map<string, ConditionOutcome[]>();
  /** The auto-configurations that were offered to the context. */
  candidates: readonly string[] = [];
  exclusions: readonly string[] = [];

  record(subject: string, outcome: ConditionOutcome): void {
    this.outcomes.set(subject, [...(this.outcomes.get(subject) ?? []), outcome]);
  }

  get unconditional(): string[] {
    return this.candidates.filter((name) => !this.outcomes.has(name));
  }

  /** The subjects whose conditions all held, or else the others. */
  select(applied: boolean): [subject: string, outcomes: ConditionOutcome[]][] {
    return [...this.outcomes].filter(([, outcomes]) => outcomes.every(({ matched }) => matched) === applied);
  }

  toString(): string {
    const explained = (applied: boolean): string[] =>
      this.select(applied).flatMap(([subject, outcomes]) => [
        subject,
        ...outcomes
          .filter(({ matched }) => matched === applied)
          .map(({ condition, message }) => `  - ${condition} ${message}`),
      ]);
    const sections = {
      Applied: explained(true),
      'Not applied': explained(false),
      Excluded: this.exclusions,
      'Applied without conditions': this.unconditional,
    };
    const bodies = Object.entries(sections).map(([title, lines]) => `${title}:\n  ${lines.join('\n  ') || 'none'}`);
    return ['CONDITIONS EVALUATION REPORT', ...bodies].join('\n\n');
  }
}
