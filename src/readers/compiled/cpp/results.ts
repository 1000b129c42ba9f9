import type { Call } from '../../../native/flow/call.js';
import type { CallModel } from '../../../native/flow/guide.js';
import { atomsOf, Origin, Symbolic } from '../../../native/flow/value.js';
import type { Declarers } from './declarers.js';
import type { DeclaringLibrary } from './library.js';

const WORD = 8;

/** Keeps track of the objects that one function's declaring calls return, through chains such as `->required()->group("")`. */
export class Results {
  /** By option, the words that its validator was made of. */
  readonly values = new Map<Origin, string[]>();
  private readonly byCall = new Map<string, Origin>();
  private readonly origins = new Set<Origin>();
  private readonly listsBySite = new Map<number, string[]>();
  /** A place of our own in each path's memory: the call that was given a list of words since the last declaration. */
  private readonly latestList = new Origin('result').at(0);

  constructor(
    private readonly declarers: Declarers,
    private readonly library: DeclaringLibrary,
  ) {}

  of({ site, state }: Call): Origin | undefined {
    return this.byCall.get(`${site} ${state.laps}`);
  }

  model(call: Call): CallModel | undefined {
    if (this.declarers.reachedBy(call.callee?.address)) return this.declare;
    const list = this.library.valuesIn?.(call);
    if (list) {
      this.listsBySite.set(call.site, list);
      this.setLatestList(call, call.site);
    }
    const [object] = atomsOf(call.value(0));
    if (!(object instanceof Symbolic && this.origins.has(object.origin))) return undefined;
    // Where `check(validator)` is inlined, the call that is left is on the option's vector of validators.
    const latest = this.listsBySite.get(call.datum(this.latestList).field(0).integer ?? 0);
    if (latest && (call.argument(1).isOnStack || call.argument(2).isOnStack)) this.values.set(object.origin, latest);
    // Any other function that is called on such an object is taken to return it.
    return object.offset === 0 ? () => object : undefined;
  }

  private readonly declare: CallModel = (call, fresh) => {
    const { origin } = fresh();
    origin.isNotable = true;
    this.byCall.set(`${call.site} ${call.state.laps}`, origin);
    this.origins.add(origin);
    this.setLatestList(call, 0);
    return fresh();
  };

  private setLatestList({ frame, state }: Call, site: number): void {
    frame.memory.store(state, this.latestList, 0, WORD, site);
  }
}
