package exact

import t "github.com/robsched/robsched/internal/tune"

type counters struct{ cold, pivots, rounds, pricings, nodes, pivotSplits, dives, diveNodes int }

var tune = t.Get
var trace = t.Trace
