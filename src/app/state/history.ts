const MAX_STEPS = 200;

export class History<Step> {
  private steps: Step[] = [];
  private position = -1;
  private open = false;

  /** The step `offset` away from the present one: −1 is what undo would restore. */
  at(offset: number): Step | undefined {
    return this.steps[this.position + offset];
  }

  /** A step that is left open is replaced by the next one. */
  record(step: Step, leaveOpen: boolean): void {
    this.steps = [...this.steps.slice(0, this.position + (this.open ? 0 : 1)), step].slice(-MAX_STEPS);
    this.position = this.steps.length - 1;
    this.open = leaveOpen;
  }

  replace(old: Step, step: Step): void {
    this.steps = this.steps.map((each) => (each === old ? step : each));
  }

  close(): void {
    this.open = false;
  }

  moveTo(step: Step): void {
    this.position = Math.max(0, this.steps.indexOf(step));
    this.open = false;
  }

  /** Forgets the present step and those after it, and ends with `step` instead. */
  rollBackTo(step: Step): void {
    const known = this.steps.indexOf(step);
    this.steps = [...this.steps.slice(0, known < 0 ? this.position : known), step];
    this.moveTo(step);
  }
}
