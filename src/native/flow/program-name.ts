import { isDeepStrictEqual } from 'node:util';

/** A reading that asks more has all but read the name whole. */
const MAX_QUESTIONS = 2000;

type Question<Answer> = (name: string) => Answer;

/**
 * The name that a program is run by. It notes what is asked of it, so that a reading can stand for any other name that
 * gives the same answers. Most programs only look for a slash in their name, or compare it with a few others.
 */
export class ProgramName {
  private readonly asked: [Question<unknown>, answer: unknown][] = [];
  private isReadWhole = false;

  constructor(private readonly name: string) {}

  /** After this, the reading holds for no other name. */
  get whole(): string {
    this.isReadWhole = true;
    return this.name;
  }

  /** The question may be put again later, so it must depend on nothing that changes. */
  ask<Answer>(question: Question<Answer>): Answer {
    const answer = question(this.name);
    this.isReadWhole ||= this.asked.push([question, answer]) > MAX_QUESTIONS;
    return answer;
  }

  answersLike(other: string): boolean {
    if (other === this.name) return true;
    return !this.isReadWhole && this.asked.every(([question, answer]) => isDeepStrictEqual(question(other), answer));
  }
}
