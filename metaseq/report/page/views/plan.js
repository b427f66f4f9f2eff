// Looking things up in a line's plan. report/views.py describes the data, and works out every
// workload in it.

export const LEGS = ["front", "back"];
export const taskName = (task) => task.name || task.id;
export const isCrossover = ({ front, back }) => front.length > 0 && back.length > 0;

const caseAt = ({ front, back, work, safe, over }, at) =>
  ({ front: front[at], back: back[at], work: work[at], safe: safe[at], over: Boolean(over[at]) });

const caseOf = (cases, [front, back]) =>
  caseAt(cases, cases.front.findIndex((model, at) => model === front && cases.back[at] === back));

/** The models on a station's legs, and its workloads, in the cycle in which it has its peak. */
export const busiestCase = ({ cases, busiest }) => caseOf(cases, busiest);
/** Only a line with options has it. */
export const lightestCase = ({ cases, lightest }) => caseOf(cases, lightest);

/** Whether a word of a condition, a model or an option, is true of one of the line's `models`. */
export const hasWord = ({ bases }, { base, options }, word) => bases[base].name === word || options.includes(word);

/** A task's `times` are its full ones. On a unit that does not meet its condition it takes none. */
export function timeOn(line, { times, terms }, model) {
  const isDone = !terms || terms.some((all) => all.every(([word, wanted]) => hasWord(line, model, word) === wanted));
  return isDone ? times[model.base] : 0;
}

/** Whether station `j` has an overload. With drift, that need not be in its busiest cycle. */
export const isOverloaded = (plan, j) => (plan.windows ? Boolean(plan.windows.over[j]) : busiestCase(plan.stations[j]).over);

export function behindWords({ stations, windows }, j) {
  const [behind, drift] = [windows.behind[j], amount(stations[j].drift)];
  return behind > 0 ? `Up to ${amount(behind)} behind, of ${drift} allowed` : `Never behind, with ${drift} allowed`;
}

/** Adds to each cycle how far `behind` it starts, by the formulas of costs/drift.py. */
function withLag({ takt, capacity }, drift, start, cycles) {
  let next = start;
  return cycles.map((own) => {
    const behind = next;
    next = Math.min(Math.max(behind + own.work - takt, 0), drift);
    return { ...own, behind, over: own.safe + behind - drift > capacity };
  });
}

/** The models and the workloads of station `j`, for every cycle of the sequence. */
export function casesByCycle(line, { sequence, stations, windows }, j) {
  const station = stations[j];
  const pair = (front, back) => (line.models.length + 1) * front + back;
  const places = new Map(station.cases.front.map((front, at) => [pair(front, station.cases.back[at]), at]));
  const model = (leg, cycle) =>
    (station[LEGS[leg]].length ? sequence[(station.first[leg] + cycle) % sequence.length] : -1);
  const cases = [];
  const cycles = sequence.map((_, cycle) => {
    const at = places.get(pair(model(0, cycle), model(1, cycle)));
    return (cases[at] ??= caseAt(station.cases, at));
  });
  return windows ? withLag(line, station.drift, windows.start[j], cycles) : cycles;
}

/** A station's cycles in the order in which the launch list's units reach its first leg. */
export function byUnit(station, cycles) {
  const first = station.first[station.front.length ? 0 : 1];
  return cycles.map((_, place) => cycles[(place - first + cycles.length) % cycles.length]);
}

/** How a task at this station and leg differs from today's plan, if there is one. */
export function changeOf({ home, homeLeg }, station, leg) {
  if (home === undefined) return null;
  if (home !== station) return home < 0 ? "new" : `from station ${home + 1}`;
  return homeLeg !== leg ? `from the ${homeLeg} leg` : null;
}
