package exact

import t "github.com/robsched/robsched/internal/tune"

type counters struct{ rounds, pricings, nodes, pivotSplits, dives, diveNodes int }

var tune = t.Get
var trace = t.Trace
