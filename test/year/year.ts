// The state of one run: the clock, what is planned for each day, the people and the model.
import { seeded } from '../../scripts/samples/random.ts';
import { inventDealers } from './company.ts';
import { addDays, daysBetween } from './model/basics.ts';
import { Books } from './model/books.ts';

export const [FIRST_DAY, YEAR_END, LAST_DAY] = ['2031-04-01', '2032-03-31', '2032-04-30'];

/** From this day on, an event that luck has not brought about is helped along. */
const HELP_FROM = '2031-06-15';

export class Year {
  today = FIRST_DAY;
  instant = Date.parse(`${FIRST_DAY}T00:00+05:30`);
  /** How often each kind of event has occurred. */
  events = {};
  teams = {};
  /** The budgets without a parent, by code. */
  roots = {};
  programmes = [];
  claims = [];
  /** The number of decisions, by level. */
  decisions = {};
  /** The payments of runs that are not yet approved. */
  drafts = new Set();
  /** What dealers have filed, and the months and registrations whose GSTR-2B is loaded. */
  filings = new Map();
  returnsLoaded = new Set();
  /** The files of each closed month, as they were at its close, by path. */
  closedFiles = new Map();
  /** What a client keeps by following the change feed. */
  copy = { cursor: null, claims: new Map(), changes: [] };

  #agenda = new Map();
  #helpedOn = {};
  #serial = 0;

  constructor({ seed, claims }) {
    this.random = seeded(seed);
    this.size = claims;
    this.dealers = inventDealers(Math.ceil(claims / 300));
    this.books = new Books(this.dealers);
  }

  /** Every reading moves the clock on a little, so no two commands have one instant. */
  now = () => new Date(++this.instant);

  serial() {
    return ++this.#serial;
  }

  dealersThat(role) {
    return this.dealers.filter((dealer) => dealer.role === role);
  }

  count(event) {
    this.events[event] = (this.events[event] ?? 0) + 1;
  }

  /** Decides whether to bring about an event. It is counted only once the service has done it. */
  chance(event, share) {
    if (this.random.next() < share) return true;
    if (this.events[event] || this.today < HELP_FROM) return false;
    if (daysBetween(this.#helpedOn[event] ?? FIRST_DAY, this.today) < 7) return false;
    this.#helpedOn[event] = this.today;
    return true;
  }

  on(day, step) {
    if (!this.#agenda.has(day)) this.#agenda.set(day, []);
    this.#agenda.get(day).push(step);
  }

  /** A story is a generator that yields the number of days until it goes on. */
  tell(story, day = this.today) {
    this.on(day, async () => {
      const { done, value: days } = await story.next();
      if (!done) this.tell(story, addDays(this.today, days));
    });
  }

  async live(afterEachStep) {
    for (let day = FIRST_DAY; day <= LAST_DAY; day = addDays(day, 1)) {
      // Just after midnight in India it is still the day before in UTC.
      this.instant = Date.parse(`${day}T${this.random.pick(['00:05', '11:00', '23:00'])}+05:30`);
      this.today = day;
      for (const step of this.#agenda.get(day) ?? []) {
        await step();
        await afterEachStep();
      }
    }
  }
}
